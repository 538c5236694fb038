// The one place where a user's file becomes text.
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { MAX_SOURCE_LENGTH } from '../../protocol/limits';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface FileText {
  text: string;
  encoding: Encoding;
  hasMark: boolean;
  /** Where the first bytes that are not UTF-8 were replaced, as Node replaces them. */
  damage?: number;
}

export const tooLarge = (file: string): string =>
  `${file} is over the limit of ${MAX_SOURCE_LENGTH / 2 ** 20} MB for a source file. ` +
  'Move its data to a file that the program reads.';

export const notUtf8 = (file: string): string =>
  `${file} is not valid UTF-8, so some characters were replaced with �. Save it as UTF-8.`;

function encodingOf(bytes: Buffer, file: string): Encoding {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)$/.test(start)) {
    throw new Error(`${file} is in UTF-32, which Gloss does not read. Save it as UTF-8.`);
  }
  // Without a mark, the zero half of an ASCII character tells.
  if (/^(fffe|(?!00)..00)/.test(start)) return 'utf-16le';
  return /^(feff|00(?!00)..)/.test(start) ? 'utf-16be' : 'utf-8';
}

export function readText(file: string, limit = MAX_SOURCE_LENGTH): FileText {
  // A character takes up to three bytes; the text's own length is checked below.
  if (statSync(file).size > 3 * limit) throw new Error(tooLarge(file));
  const bytes = readFileSync(file);
  const encoding = encodingOf(bytes, file);
  const even = bytes.subarray(0, bytes.length & ~1);
  if (encoding === 'utf-16be') even.swap16();
  const decoded = encoding === 'utf-8' ? bytes.toString() : even.toString('utf16le');
  if (decoded.length > limit) throw new Error(tooLarge(file));
  const hasMark = decoded.startsWith('\uFEFF');
  const text = hasMark ? decoded.slice(1) : decoded;
  const isDamaged = encoding === 'utf-8' && !isUtf8(bytes);
  return { text, encoding, hasMark, ...(isDamaged && { damage: text.indexOf('\uFFFD') }) };
}

/** A file system's clock can be this coarse. */
const TICK_MS = 2100;

export interface Stamp {
  /** Differs once the file has been written, made or removed. */
  id: string;
  /** It is so new that a second write might leave the same id. */
  isFresh: boolean;
}

export function stampOf(file: string): Stamp {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats) {
      const { size, ino, mtimeMs, ctimeMs } = stats;
      return {
        id: `${size} ${ino} ${mtimeMs} ${ctimeMs}`,
        isFresh: Date.now() - ctimeMs < TICK_MS,
      };
    }
  } catch {
    // A path that cannot be looked at holds no file to read.
  }
  return { id: '', isFresh: false };
}
