// Has a runner, and every compiler that it uses, read the editor's text in the place of a file's.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestPlan } from '../../protocol/test-messages';

type Call = (this: unknown, ...args: unknown[]) => unknown;

export const unsaved: { texts: TestPlan['unsaved']; onRead?: (file: string) => void } = {
  texts: {},
};

function fileOf(given: unknown): string | undefined {
  if (typeof given === 'string') return path.resolve(given);
  return given instanceof URL && given.protocol === 'file:' ? fileURLToPath(given) : undefined;
}

function contentOf(given: unknown, options: unknown): string | Buffer | undefined {
  const file = fileOf(given);
  if (file === undefined) return undefined;
  unsaved.onRead?.(file);
  const text = unsaved.texts[file]?.text;
  if (text === undefined) return undefined;
  const encoding = typeof options === 'string' ? options : Reflect.get(Object(options), 'encoding');
  const bytes = Buffer.from(text);
  return encoding ? bytes.toString(encoding as BufferEncoding) : bytes;
}

function replace(holder: object, key: string, wrap: (original: Call) => Call): void {
  const original = Reflect.get(holder, key) as Call;
  Reflect.set(holder, key, Object.assign(wrap(original), original));
}

export function serveUnsaved(): void {
  replace(
    fs,
    'readFileSync',
    (read) =>
      (...args) =>
        contentOf(args[0], args[1]) ?? read(...args),
  );
  replace(fs.promises, 'readFile', (read) => (...args) => {
    const content = contentOf(args[0], args[1]);
    return content === undefined ? read(...args) : Promise.resolve(content);
  });
  replace(fs, 'readFile', (read) => (...args) => {
    const content = contentOf(args[0], args[1]);
    return content === undefined
      ? read(...args)
      : process.nextTick(args.at(-1) as Call, null, content);
  });
  // Caches go by a file's time.
  replace(fs, 'statSync', (stat) => (...args) => {
    const file = fileOf(args[0]) ?? '';
    const time = unsaved.texts[file]?.time;
    // One that has never been saved is a file like any other.
    const isNew = time !== undefined && !fs.existsSync(file);
    const stats = stat(...(isNew ? args.with(0, __filename) : args)) as fs.Stats | undefined;
    if (time === undefined || typeof stats?.mtimeMs !== 'number') return stats;
    return Object.defineProperties(stats, {
      mtimeMs: { value: time },
      mtime: { value: new Date(time) },
    });
  });
  syncBuiltinESMExports();
}
