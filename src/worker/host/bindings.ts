// Node's native bindings, which packages such as mock-fs patch beneath the public modules.
import { process } from './node';

type Binding = Record<string, unknown>;

/** Nothing where the permission model refuses it, or Node no longer offers it. */
export function bindingOf(name: 'fs' | 'natives'): Binding | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return (process as unknown as { binding(name: string): Binding }).binding(name);
  } catch {
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

const files = bindingOf('fs') ?? {};
const real = { ...files };

/** For Gloss's own pipes and files. */
export function withRealFiles<Result>(action: () => Result): Result {
  if (
    files.writeBuffer === real.writeBuffer &&
    files.read === real.read &&
    files.open === real.open
  )
    return action();
  const patched = Object.entries(files).filter(([name, value]) => value !== real[name]);
  for (const [name] of patched) files[name] = real[name];
  try {
    return action();
  } finally {
    for (const [name, value] of patched) files[name] = value;
  }
}
