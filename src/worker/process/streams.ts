// Takes what the program writes to its standard streams, which is also where Node's console writes.
import { StringDecoder } from 'node:string_decoder';
import { currentPlace } from '../../runtime/code/call-sites';
import { ownerAt } from '../../runtime/sites';
import { patch } from '../../runtime/function-text';
import {
  isEvaluated,
  isInConsoleCall,
  noteLog,
  recordLog,
  watchConsole,
  type Origin,
  type Stream,
} from '../../runtime/run/logs';
import { withCurrentState } from '../../runtime/values/svelte-state';
import { environment } from '../host/environment';
import { Buffer, can, process } from '../host/node';

const { nextTick } = process;

/** Who piped the stream that is giving data now. */
let piping: Origin | undefined;

function followPipe(source: NodeJS.EventEmitter): void {
  const place = currentPlace();
  const origin = { place, owner: ownerAt(place) };
  const { emit } = source;
  const value = (...args: Parameters<typeof emit>): boolean => {
    const outer = piping;
    if (args[0] === 'data') piping = origin;
    try {
      return emit.apply(source, args);
    } finally {
      piping = outer;
    }
  };
  Reflect.defineProperty(source, 'emit', { value, writable: true, configurable: true });
}

function takeOver(name: Stream): void {
  // A character's bytes may come in two writes.
  let decoder: StringDecoder | undefined;
  const textOf = (chunk: string | ArrayBufferView, encoding: unknown): string => {
    const isEncoded =
      typeof encoding === 'string' && /^(hex|base64(url)?|binary|latin1)$/.test(encoding);
    if (typeof chunk === 'string' && !isEncoded) return (decoder?.end() ?? '') + chunk;
    const bytes =
      typeof chunk === 'string' ? Buffer.from(chunk, encoding as BufferEncoding) : chunk;
    return (decoder ??= new StringDecoder()).write(bytes as Uint8Array);
  };
  patch(
    process[name],
    'emit',
    (original) =>
      function (...args) {
        if (args[0] === 'pipe') followPipe(args[1] as NodeJS.EventEmitter);
        return original.apply(this, args);
      },
  );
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
        if (typeof chunk !== 'string' && !ArrayBuffer.isView(chunk))
          return original.call(this, chunk, ...rest);
        const text = textOf(chunk, rest[0]);
        if (text) recordLog(name, text, isInConsoleCall() ? undefined : piping);
        const callback = rest.at(-1);
        if (typeof callback === 'function' && !isInConsoleCall()) nextTick(callback);
        return true;
      },
  );
}

/** Of a stream that is the program's own, only what evaluated code writes goes to the output. */
function listenTo(name: Stream): void {
  patch(
    process[name],
    'write',
    (original) =>
      function (chunk, ...rest) {
        if (typeof chunk === 'string' && isEvaluated()) recordLog(name, chunk);
        else if (typeof chunk === 'string' && can.loadModules) noteLog(chunk);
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
