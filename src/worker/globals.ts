import vm from 'node:vm';

const { compileFunction } = vm;
const readers = new Map<string, () => unknown>();

export const READER_SCRIPT = 'gloss:global';

/** A function for each global, in which V8 can fold `Math` to a constant as it would in the program. */
export function globalReader(name: string): () => unknown {
  let reader = readers.get(name);
  if (!reader) {
    reader = compileFunction(`return ${name}`, [], { filename: READER_SCRIPT }) as () => unknown;
    readers.set(name, reader);
  }
  return reader;
}
