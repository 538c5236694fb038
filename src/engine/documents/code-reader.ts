import type { Statement } from '../../protocol/code';
import type { FileTraits } from '../../protocol/compiler-messages';
import type { CompilerProcess } from '../processes/compiler-process';
import type { Document } from './document';

/** What it takes to ask the compiler about a document's text. */
export interface CodeReader {
  readonly compiler: CompilerProcess;
  traitsOf(document: Document, text: string): FileTraits;
  outlineOf(document: Document, text: string): Promise<readonly Statement[]>;
}
