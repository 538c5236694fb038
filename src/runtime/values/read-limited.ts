import { hooks } from '../hooks';

const LIMIT_MS = 500;

/** A thrown error's property, getter or not. Nothing if that throws or takes long. */
export function readLimited(error: object, key: string): unknown {
  const read = (): unknown => Reflect.get(error, key);
  try {
    return hooks.runLimited ? hooks.runLimited(read, LIMIT_MS) : read();
  } catch {
    return undefined;
  }
}
