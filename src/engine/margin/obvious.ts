import type { Entry } from './entry';

const DECLARED =
  /^\[(?:(?:Async)?(?:Generator)?Function: |class )([^\s\]]+)(?: extends [^\]]+)?\]$/;
const REQUIRED = /^(?:const|let|var)[^=]+=\s*require\((['"])[^'"]+\1\)[\s;]*$/;

/** Whether a note only repeats what its statement says: an import, a function or a class. */
export function isObvious({ content, spot, owner }: Entry, text: string): boolean {
  if (content.kind !== 'value' || spot || !owner || owner.isSingledOut) return false;
  const { kind, declares } = owner.statement;
  if (kind === 'import' || kind === 'function') return true;
  if (kind !== 'declaration') return false;
  return declares.join() === DECLARED.exec(text)?.[1] || REQUIRED.test(owner.snippet.written);
}
