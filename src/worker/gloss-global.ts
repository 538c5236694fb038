// `gloss`, the one global that Gloss adds. types/global.d.ts describes it to editors.
import { RUN_COMMAND } from '../protocol/marks';
import { src } from '../runtime/inspect/definitions';
import { find, grep, ls } from '../runtime/inspect/listing';
import { adopt, realm } from '../runtime/realm';
import { setPreview } from '../runtime/values/custom-text';
import { command, runCommand } from './console/commands';
import { doc } from './inspect/documentation';
import { plot } from '../runtime/pictures/plot';
import { onShutdown } from './resources/shutdown';
import { storage } from './state/storage';

export function defineGloss(): void {
  const functions = { onShutdown, ls, find, grep, src, doc, plot, command, preview: setPreview };
  for (const each of Object.values(functions)) adopt(each);
  const value = adopt({ ...functions, storage });
  Object.defineProperty(value, Symbol.for(RUN_COMMAND), { value: runCommand });
  Object.defineProperty(realm.global, 'gloss', { value, writable: true, configurable: true });
}
