// Reads the comments that mean something to Gloss: `//?` in its forms, `// @once`, and inner examples.
import type { Comment, Node } from 'oxc-parser';
import type { Statement, Watch } from '../../protocol/code';
import { ARROW, mayHaveExamples } from '../../protocol/example-arrows';
import { withoutExport } from '../syntax/declarations';
import type { Parsed } from '../syntax/parse';
import { isVariable, useOf } from '../syntax/references';
import { isEssential, unwrap, withWrappers, type Path } from '../syntax/tree';

const isWatch = ({ value }: Comment): boolean => /^ ?\?(?!\?)/.test(value);
const isOnce = ({ value }: Comment): boolean => /^\*?\s*@once\b/.test(value);
const isExample = ({ start, end }: Comment, text: string): boolean =>
  ARROW.test(text.slice(start, end));

/** A watch belongs to the statement that it is in or follows, and `@once` to the next. */
export function commentsByStatement(
  parsed: Parsed,
  nodes: readonly Node[],
  text: string,
): Map<Node, Comment[]> {
  const found = new Map<Node, Comment[]>();
  if (!/\/[/*] ?\?|@once/.test(text) && !mayHaveExamples(text)) return found;
  let next = 0;
  for (const comment of parsed.comments()) {
    while (next < nodes.length && nodes[next]!.start < comment.start) next++;
    const isBetween = (nodes[next - 1]?.end ?? 0) <= comment.start;
    const isOfLast = isWatch(comment) || (!isBetween && isExample(comment, text));
    const node = isOfLast ? nodes[next - 1] : isOnce(comment) && isBetween && nodes[next];
    if (node && !found.get(node)?.push(comment)) found.set(node, [comment]);
  }
  return found;
}

/** Whether it is an expression whose value could be taken without changing what it means. */
export function isValue(path: Path): boolean {
  const { node } = path;
  if (
    !isEssential(path) ||
    !/Expression$|Literal$|^Identifier$|^JSX(Element|Fragment)$/.test(node.type)
  )
    return false;
  const { key, parent } = withWrappers(path);
  if (
    !isVariable(path) ||
    useOf(path) !== 'read' ||
    /^(params|param|local|source|quasi|id)$/.test(key)
  )
    return false;
  const holder = parent?.node;
  // A method taken from its object would be called without it.
  if (node.type === 'MemberExpression' && (key === 'callee' || key === 'tag')) return false;
  if (holder?.type === 'MethodDefinition' || holder?.type === 'AssignmentPattern')
    return key === 'right';
  return !(holder?.type === 'Property' && (holder.method || holder.kind !== 'init'));
}

/** The largest expression that ends just before a comment, on its line. */
function targetOf(
  comment: { start: number },
  paths: readonly Path[],
  text: string,
): Path | undefined {
  const before = text.slice(Math.max(0, comment.start - 200), comment.start);
  const gap = /(?:[ \t;,]|\/\*[^\n]*?\*\/)*$/.exec(before)?.[0].length ?? 0;
  const at = (end: number): Path | undefined =>
    paths.find((path) => withWrappers(path).node.end === end && isValue(path));
  // After `if (x) {` and `while (x)`, it means the condition.
  const header = /\s*\)\s*\{?$/.exec(before.slice(0, before.length - gap))?.[0].length;
  const test = header && at(comment.start - gap - header);
  return at(comment.start - gap) ?? (test && withWrappers(test).key === 'test' ? test : undefined);
}

const HOLDS_EXAMPLE = /^(ExpressionStatement|Property|(Array|Call|New|Member)Expression)$/;

/** What an example inside a statement speaks of, where neither a log nor a probe would show it. */
function subjectOf(comment: Comment, paths: readonly Path[], text: string): Path | undefined {
  const start = text.slice(0, comment.start).trimEnd().length;
  const target = targetOf({ start }, paths, text);
  if (!target || !HOLDS_EXAMPLE.test(withWrappers(target).parent?.node.type ?? ''))
    return undefined;
  const { type, start: from, end } = unwrap(target.node);
  const isShown = /^(Assignment|Update)/.test(type) || text.slice(from, end).startsWith('console.');
  return isShown ? undefined : target;
}

function resultOf(statement: Node): Node | null | undefined {
  const node = withoutExport(statement);
  if (node.type === 'ExpressionStatement') return node.expression;
  const [only, ...more] = node.type === 'VariableDeclaration' ? node.declarations : [];
  return only?.id.type === 'Identifier' && !more.length ? only.init : undefined;
}

export function readComments(
  comments: readonly Comment[],
  paths: readonly Path[],
  text: string,
  start: number,
): Pick<Statement, 'watches' | 'isOnce'> {
  const result = resultOf(paths[0]!.node);
  const essential = paths.filter(isEssential);
  const watches = comments.flatMap((comment): Watch[] => {
    const target = isWatch(comment)
      ? targetOf(comment, paths, text)
      : isExample(comment, text) && subjectOf(comment, paths, text);
    if (!target) return [];
    const { node } = target;
    const [, timing, code] = /^ ?\?(\.|\+)?\s*([^]*?)\s*$/.exec(comment.value) ?? [];
    return [
      {
        start: node.start - start,
        end: node.end - start,
        ordinal: essential.indexOf(target),
        ...(timing === '.' ? { isTiming: true } : code?.includes('$') && { code }),
        ...(result && unwrap(result) === node && { isResult: true }),
      },
    ];
  });
  return { ...(watches.length > 0 && { watches }), ...(comments.some(isOnce) && { isOnce: true }) };
}
