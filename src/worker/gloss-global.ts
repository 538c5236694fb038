// `gloss`, the one global that Gloss adds. types/global.d.ts describes it to editors.
import { RUN_COMMAND } from '../protocol/marks';
import { command, runCommand } from './console/commands';
import { src } from './inspect/definitions';
import { doc } from './inspect/documentation';
import { find, grep, ls } from './inspect/listing';
import { plot } from './pictures/plot';
import { adopt, realm } from './realm';
import { onShutdown } from './shutdown';
import { setPreview } from './values/custom-text';

export function defineGloss(): void {
  const functions = { onShutdown, ls, find, grep, src, doc, plot, command, preview: setPreview };
  for (const each of Object.values(functions)) adopt(each);
  const value = adopt({ ...functions, storage: new realm.Map() });
  Object.defineProperty(value, Symbol.for(RUN_COMMAND), { value: runCommand });
  Object.defineProperty(realm.global, 'gloss', { value, writable: true, configurable: true });
}
