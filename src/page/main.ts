// The runtime in a page.

// First: the runtime's modules read their host as they load.
import { connection, imported } from './install';

import type { Linked } from '../protocol/served';
import type { Request, RunRequest } from '../protocol/worker-messages';
import { hooks } from '../runtime/hooks';
import { startServed } from '../runtime/served/main';
import { fullText } from '../runtime/values/preview';
import { ElementPicker } from './element-picker';
import { printer } from './inspector';
import { keepLogpoints, keptLogpoints } from './kept-logpoints';
import { rememberProxies } from './proxies';
import { keepRecording, resumeRecording } from './recording';
import { locate } from './source-maps';
import { browserView, isBuiltIn } from './views';
import { wiring } from './wiring';

/** Under Vite a chunk comes as a module, which no content policy forbids. */
async function link({
  chunk,
  url,
}: Pick<RunRequest, 'chunk' | 'url'>): Promise<Linked | undefined> {
  const linked = url ? await wiring.load?.(url) : undefined;
  if (linked) imported.set(chunk.code, linked.default);
  return linked;
}

rememberProxies();
printer.print = fullText;
hooks.viewOf = browserView;
hooks.isBuiltIn = isBuiltIn;
hooks.hasBrowserConsole = true;
const picker = new ElementPicker();
hooks.pickElement = (action) => picker.act(action);
const { serve, fail } = startServed({ link, locate });
addEventListener('error', ({ error }) => fail(error));
addEventListener('unhandledrejection', ({ reason }) => fail(reason));
keptLogpoints().forEach(serve);
resumeRecording();

async function receive(request: Request): Promise<void> {
  if (request.type === 'logpoints') {
    keepLogpoints(request);
    await Promise.allSettled(request.logpoints.map(link));
  }
  if (request.type === 'recording') keepRecording(request.input);
  serve(request);
}

let turn = Promise.resolve();
void connection.open((text) => {
  turn = turn.then(() => receive(JSON.parse(text) as Request)).catch(() => {});
});
