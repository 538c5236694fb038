import type { Language } from '../../protocol/code';
import type { Span } from './public-types';

/** A file as the editor has it now. `language` is for a name that does not tell. */
export interface Source {
  file: string;
  text: string;
  language?: Language | 'md';
  /** Unsaved text wins over the disk, even if the disk changes later. */
  isDirty?: boolean;
}

/** One replacement, in offsets of the text before it. */
export interface Edit extends Span {
  text: string;
}
