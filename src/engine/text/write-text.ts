import {
  chmodSync,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { notUtf8, type FileText } from './read-text';

/** Replaces a file in one step, so that a crash leaves the old one or the new. `mode` is for a new file. */
export function replaceFile(file: string, content: string | Buffer, mode?: number): void {
  const exists = existsSync(file);
  const target = exists ? realpathSync(file) : file;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content, { mode });
    if (exists) chmodSync(draft, statSync(target).mode);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Writes a new text in the encoding that the file was read in. */
export function writeText(file: string, { text, encoding, hasMark, damage }: FileText): void {
  // The bytes that could not be read would be lost.
  if (damage !== undefined) throw new Error(notUtf8(file));
  const bytes = Buffer.from(
    hasMark ? `\uFEFF${text}` : text,
    encoding === 'utf-8' ? 'utf8' : 'utf16le',
  );
  replaceFile(file, encoding === 'utf-16be' ? bytes.swap16() : bytes);
}

/** What adds `code` to the end of `text`, on lines of its own and with the text's line ends. */
export function appendix(text: string, code: string): string {
  const end = /\r?\n/.exec(text)?.[0] ?? '\n';
  return `${text === '' || text.endsWith('\n') ? '' : end}${code.replace(/\r?\n/g, end)}${end}`;
}
