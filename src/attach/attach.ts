// `gloss-repl/attach`. Whatever is exported here is kept for good; types/attach.d.ts describes it.
import path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { enterApplication, inside, type Inside } from './enter-application';

function listening(): Inside | undefined {
  const found = inside();
  return found?.isListening ? found : undefined;
}

export async function listen(): Promise<void> {
  if (!isMainThread) throw new Error('listen() must be called in the main thread.');
  const found =
    inside() ?? enterApplication(process.argv[1] ? path.relative('', process.argv[1]) : 'node');
  found.isListening = true;
  await found.opened;
}

function readerOf(value: unknown, isWeak: boolean): () => unknown {
  return isWeak && Object(value) === value
    ? WeakRef.prototype.deref.bind(new WeakRef(value as object))
    : () => value;
}

export function expose(
  values: Record<string, unknown>,
  { weak = false }: { weak?: boolean } = {},
): void {
  const { values: exposed } = listening() ?? {};
  if (!exposed) return;
  if (typeof values !== 'object' || values === null)
    throw new TypeError('expose takes an object of names and values.');
  for (const [name, value] of Object.entries(values)) exposed.set(name, readerOf(value, weak));
}

export function point(name: string, evaluate: (code: string) => unknown): void {
  const { points } = listening() ?? {};
  if (!points) return;
  if (typeof name !== 'string' || typeof evaluate !== 'function')
    throw new TypeError('point takes a name and (code) => eval(code).');
  points.set(name, evaluate);
}
