import type { Access, Statement } from '../../protocol/code';
import { findLag, type Lag } from '../documents/dependencies';
import type { Document } from '../documents/document';
import type { Picked } from '../documents/picking';
import type { CodeReader } from '../documents/code-reader';
import type { Snapshot } from '../text/tracked-text';

const MAX_KNOWN = 5000;

/** By a statement's key. */
const known = new Map<string, Promise<Access | undefined>>();

/** Where a selection's values lag behind the file's text. */
export function lagOf(
  reader: CodeReader,
  document: Document,
  { text, lines }: Snapshot,
  given: { asked: readonly Picked[]; running: readonly Picked[]; statements: readonly Statement[] },
): Promise<Lag | undefined> {
  const { language } = reader.traitsOf(document, text).dialect;
  const accessOf = ({ key, start, end }: Statement): Promise<Access | undefined> => {
    if (known.size > MAX_KNOWN) known.clear();
    if (!known.has(key))
      known.set(
        key,
        reader.compiler
          .call('access', { text: text.slice(start, end), language })
          .catch(() => undefined),
      );
    return known.get(key)!;
  };
  const lineOf = ({ start }: Statement): number => lines.lineAt(start);
  return findLag(given.asked, { ...given, text, scope: document.scope, accessOf, lineOf });
}
