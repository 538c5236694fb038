// `fs.readFileSync(0)` and `fs.readSync(0, …)`, by which many small programs read their input.
import fs from 'node:fs';
import { patch } from '../../runtime/function-text';
import { Buffer } from '../host/node';

const isStdin = (target: unknown): boolean => target === 0 || target === '/dev/stdin';

/** `nextLine` gives nothing at the end of the input. Returns what drops a line that is half read. */
export function provideBlockingReads(nextLine: () => string | undefined): () => void {
  let unread = Buffer.alloc(0);

  function readAll(): Buffer {
    const pieces = [take(Infinity)];
    for (let line = nextLine(); line !== undefined; line = nextLine())
      pieces.push(Buffer.from(line));
    return Buffer.concat(pieces);
  }

  function take(size: number): Buffer {
    const taken = unread.subarray(0, size);
    unread = unread.subarray(taken.length);
    return taken;
  }

  patch(
    fs,
    'readFileSync',
    (original) =>
      function (...args) {
        const [target, options] = args as [
          unknown,
          BufferEncoding | { encoding?: BufferEncoding } | undefined,
        ];
        if (!isStdin(target)) return Reflect.apply(original, this, args);
        const encoding = typeof options === 'string' ? options : options?.encoding;
        return encoding ? readAll().toString(encoding) : readAll();
      },
  );
  patch(
    fs,
    'readSync',
    (original) =>
      function (...args) {
        const [target, view, third, fourth] = args as [
          unknown,
          NodeJS.ArrayBufferView,
          number | fs.ReadSyncOptions | undefined,
          number | undefined,
        ];
        if (target !== 0) return Reflect.apply(original, this, args);
        const { offset = 0, length = view.byteLength - offset } =
          typeof third === 'number' ? { offset: third, length: fourth } : (third ?? {});
        if (!unread.length) unread = Buffer.from(nextLine() ?? '');
        return take(length).copy(
          Buffer.from(view.buffer, view.byteOffset, view.byteLength),
          offset,
        );
      },
  );
  return () => void take(Infinity);
}
