// The toolchain's second thread. It tells where a configuration that hangs has got to, and ends the
// process when the host has gone, however busy the first thread is.
import type { Debugger } from 'node:inspector';
import { Socket } from 'node:net';
import { parentPort } from 'node:worker_threads';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Location } from '../protocol/places';
import { TOOLCHAIN_PIPES } from '../protocol/toolchain-messages';
import { endOwnGroup } from '../system/end-processes';
import { frameInProject } from './problems';

/** A first thread that takes longer to answer is in a loop. */
const BUSY_MS = 300;

type Script = Debugger.ScriptParsedEventDataType;

function frameText({ location }: Debugger.CallFrame, script: Script | undefined): string {
  const position = { line: location.lineNumber + 1, column: location.columnNumber ?? 0 };
  const map = /^data:.*base64,(.*)/.exec(script?.sourceMapURL ?? '')?.[1];
  const { source, line, column } = map
    ? originalPositionFor(
        new TraceMap(Buffer.from(map, 'base64').toString(), script?.url),
        position,
      )
    : { source: script?.url, ...position };
  return `    at ${source}:${line}:${(column ?? 0) + 1}`;
}

function findLoop(): Promise<Location | undefined> {
  const inspector = require('node:inspector') as typeof import('node:inspector');
  const session = new inspector.Session();
  const scripts = new Map<string, Script>();
  session.connectToMainThread();
  session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params));
  return new Promise((resolve) => {
    session.once('Debugger.paused', ({ params: { callFrames } }) => {
      const frames = callFrames.map((each) => frameText(each, scripts.get(each.location.scriptId)));
      resolve(frameInProject(frames.join('\n')));
    });
    session.post('Debugger.enable', () => session.post('Debugger.pause'));
  });
}

function findHang(): Promise<Location | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(findLoop()), BUSY_MS);
    parentPort?.once('message', (wait: Location | null) => {
      clearTimeout(timer);
      resolve(wait ?? undefined);
    });
    parentPort?.postMessage('where');
  });
}

const pipe = new Socket({ fd: TOOLCHAIN_PIPES.watchdog, readable: true, writable: true })
  .on('data', () => void findHang().then((at) => pipe.write(`${JSON.stringify(at ?? null)}\n`)))
  .on('error', () => {})
  .on('close', () => endOwnGroup());
