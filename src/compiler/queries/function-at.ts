import type { Dialect } from '../../protocol/code';
import type { Span } from '../../protocol/span';
import { isProblem, parse } from '../syntax/parse';
import { isFunction, isWrapper, pathsOf, type Path } from '../syntax/tree';

const HOLDERS =
  /^(MethodDefinition|PropertyDefinition|Property|VariableDeclarator|AssignmentExpression|ExpressionStatement|Export\w+Declaration)$/;

/** Whether the parent is no more than a way to give this a name. */
function isNamedBy({ node, parent }: Path): boolean {
  const holder = parent?.node;
  if (holder?.type === 'VariableDeclaration') return holder.declarations.length === 1;
  if (holder?.type === 'MethodDefinition' && holder.kind === 'constructor') return true;
  return (
    !!holder && (isWrapper(holder) || HOLDERS.test(holder.type)) && holder.end - node.end < 100
  );
}

export function functionAt(text: string, dialect: Dialect, offset: number): Span | undefined {
  const parsed = parse(text, dialect.language);
  if (isProblem(parsed)) return undefined;
  const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
  const statement = parsed.program().body.find(holds);
  const isCallable = ({ node }: Path): boolean =>
    holds(node) &&
    (isFunction(node) ||
      /^(Class(Declaration|Expression)|MethodDefinition)$/.test(node.type) ||
      (node.type === 'Property' && node.method));
  let path = statement && pathsOf(statement, true).findLast(isCallable);
  if (!path) return undefined;
  while (path.parent && isNamedBy(path)) path = path.parent;
  // V8 places a class at its constructor.
  if (path.node.type === 'MethodDefinition' && path.node.kind === 'constructor') {
    for (path = path.parent!.parent!; path.parent && isNamedBy(path);) path = path.parent;
  }

  let { start } = path.node;
  for (const comment of parsed
    .comments()
    .filter(({ end }) => end <= start)
    .reverse()) {
    const gap = text.slice(comment.end, start);
    const startsLine = /(^|\n)[ \t]*$/.test(
      text.slice(Math.max(0, comment.start - 200), comment.start),
    );
    if (!startsLine || !/^[ \t]*(\r?\n)?[ \t]*$/.test(gap)) break;
    start = comment.start;
    if (comment.type === 'Block') break;
  }
  return { start, end: path.node.end };
}
