// What a console asks about an input that is still being typed. None of it has a side effect.
import type { IdentifiedChunk } from './compiler-messages';

export interface Completion {
  name: string;
  /** The value's `typeof`, or `getter`; nothing where finding out would cost something. */
  type?: string;
}

export interface ConsoleOperations {
  /** The members of a property path's value; for an empty path, the names in scope. */
  complete(input: {
    file: string;
    path: string[];
    prefix: string;
    withGlobals: boolean;
  }): Completion[];
  /** The members of an expression's value. */
  completeAfter(input: { chunk: IdentifiedChunk; prefix: string }): Completion[];
  /** An expression's value, on one line. Nothing if it throws, is slow, or would change anything. */
  previewInput(input: { chunk: IdentifiedChunk; length: number }): string | undefined;
}
