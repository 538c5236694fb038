// Takes what the program writes to its standard streams, which is also where Node's console writes.
import { patch } from '../../runtime/function-text';
import {
  isEvaluated,
  isInConsoleCall,
  recordLog,
  watchConsole,
  type Stream,
} from '../../runtime/run/logs';
import { withCurrentState } from '../../runtime/values/svelte-state';
import { environment } from '../host/environment';
import { Buffer, can, process } from '../host/node';

const { nextTick } = process;

function takeOver(name: Stream): void {
  // A pipeline ends its last stream, and the next run must find this one open.
  patch(process[name], 'end', () => (...args) => {
    const stream = process[name];
    const [chunk] = args;
    if (typeof chunk === 'string' || ArrayBuffer.isView(chunk)) stream.write(chunk as string);
    if (typeof args.at(-1) === 'function') stream.once('finish', args.at(-1) as () => void);
    nextTick(() => ['finish', 'close'].forEach((event) => stream.emit(event)));
    return stream;
  });
  // Going around the stream leaves no half-done write behind when code is interrupted.
  patch(
    process[name],
    'write',
    (original) =>
      function (chunk, ...rest) {
        if (typeof chunk === 'string') recordLog(name, chunk);
        else if (!ArrayBuffer.isView(chunk)) return original.call(this, chunk, ...rest);
        else
          recordLog(name, Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength).toString());
        const callback = rest.at(-1);
        if (typeof callback === 'function' && !isInConsoleCall()) nextTick(callback);
        return true;
      },
  );
}

/** Of a stream that is the program's own, only what evaluated code writes is of interest. */
function listenTo(name: Stream): void {
  patch(
    process[name],
    'write',
    (original) =>
      function (chunk, ...rest) {
        if (typeof chunk === 'string' && isEvaluated()) recordLog(name, chunk);
        return original.call(this, chunk, ...rest);
      },
  );
}

export function captureLogs(): void {
  for (const name of ['stdout', 'stderr'] as const)
    (can.controlProcess ? takeOver : listenTo)(name);
  watchConsole((original, args) =>
    Reflect.apply(
      original,
      undefined,
      environment.isBundled ? args.map((each) => withCurrentState(each)) : args,
    ),
  );
}
