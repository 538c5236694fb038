// A failed `assert(x)` quotes its call, which Node reads from the script: here, from compiled code.
import { chunkRecord } from '../code/chunks';

const FALSY = 'The expression evaluated to a falsy value:';

let failing: { chunk: number; start: number; end: number; value: unknown } | undefined;

export function noteAssertion(chunk: number, start: number, end: number, value: unknown): void {
  failing = value ? undefined : { chunk, start, end, value };
}

/** Called as the error's stack is made, which an AssertionError does in its constructor. */
export function mendAssertion(error: Error): void {
  if (!failing) return;
  const own = (key: string): unknown => Reflect.getOwnPropertyDescriptor(error, key)?.value;
  if (own('code') !== 'ERR_ASSERTION') return;
  const { chunk, start, end, value } = failing;
  failing = undefined;
  const message = String(own('message'));
  const isGenerated = message.startsWith(FALSY) || message.endsWith(' == true');
  if (!isGenerated || own('expected') !== true || !Object.is(own('actual'), value)) return;
  const call = chunkRecord(chunk)?.source(start, end);
  if (call) error.message = `${FALSY}\n\n  ${call}\n`;
}
