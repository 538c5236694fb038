// Finds a text's top-level statements, and the names that each declares and uses.
import type { Comment, Node } from 'oxc-parser';
import type { Dialect, Statement, SyntaxProblem } from '../../protocol/code';
import { commentsByStatement, readComments } from '../probes/live-comments';
import { namesOfPattern, topLevelBindings, withoutExport } from '../syntax/declarations';
import { isProblem, parse, type Parsed } from '../syntax/parse';
import { freeName, isModuleSyntax, useOf } from '../syntax/references';
import { isLoop, isSeparator, isTypeOnly, pathsOf, unwrap, type Path } from '../syntax/tree';
import { statementKey } from './statement-key';

/** In Svelte, `$: a = b` declares `a`. */
function reactiveNames(node: Node): string[] {
  if (node.type !== 'LabeledStatement' || node.label.name !== '$') return [];
  const value = node.body.type === 'ExpressionStatement' && unwrap(node.body.expression);
  return value && value.type === 'AssignmentExpression' ? namesOfPattern(value.left) : [];
}

function kindOf(statement: Node, declares: readonly string[]): Statement['kind'] {
  const node = withoutExport(statement);
  if (isTypeOnly(statement)) return 'type';
  if (node.type === 'ImportDeclaration') return 'import';
  if (node.type === 'FunctionDeclaration') return 'function';
  if (node.type === 'ExpressionStatement') return 'expression';
  if (declares.length && reactiveNames(node).length) return 'declaration';
  if (isLoop(node.type === 'LabeledStatement' ? node.body : node)) return 'loop';
  return declares.length && !node.type.endsWith('Statement') ? 'declaration' : 'other';
}

function jsxNames({ jsx }: Dialect): string[] {
  if (jsx.runtime === 'automatic') return [];
  return [jsx.factory, jsx.fragment].map((name) => name?.split('.')[0] ?? 'React');
}

const CALLING = /^(Call|New|Await|TaggedTemplate|Import)Expression$|^SpreadElement$|Pattern$/;

function specifierOf({ node }: Path): string[] {
  const isRequire =
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === 'require';
  const source = isRequire ? node.arguments[0] : 'source' in node ? node.source : undefined;
  return source?.type === 'Literal' && typeof source.value === 'string' ? [source.value] : [];
}

function describe(
  node: Node,
  text: string,
  dialect: Dialect,
  shift: number,
  comments: readonly Comment[],
): Statement {
  const paths = pathsOf(node, true);
  const decorators = paths.filter((path) => path.node.type === 'Decorator');
  const typesRun = dialect.decoratorMetadata && decorators.length > 0;
  const isSvelte = dialect.framework === 'svelte';
  const uses = new Set<string>();
  const usesLater = new Set<string>();
  const usesAsType = new Set<string>();
  for (const path of paths) {
    const into = path.isType && !typesRun ? usesAsType : path.callable ? usesLater : uses;
    const name = freeName(path);
    if (name !== undefined && useOf(path) !== 'declare') into.add(name);
    // `$count` reads the store `count`.
    if (isSvelte && name?.startsWith('$')) into.add(name.slice(1));
    if (path.node.type.startsWith('JSXOpening'))
      jsxNames(dialect).forEach((used) => into.add(used));
  }
  const declares = isTypeOnly(node) ? [] : topLevelBindings(node, true).map(([name]) => name);
  if (isSvelte) declares.push(...reactiveNames(node).filter((name) => name[0] !== '$'));
  // A class's decorators can stand before its `export`.
  const start = Math.min(node.start, decorators[0]?.node.start ?? Infinity);
  const specifiers = paths.flatMap(specifierOf);
  const isInert =
    !uses.size && !paths.some((path) => !path.callable && CALLING.test(path.node.type));
  return {
    start: start + shift,
    end: node.end + shift,
    key: statementKey(paths, text, typesRun ? text.slice(start, node.end) : ''),
    kind: kindOf(node, declares),
    declares,
    uses: [...uses],
    usesLater: [...usesLater].filter((name) => !uses.has(name)),
    usesAsType: [...usesAsType],
    ...(paths.some(isModuleSyntax) && { isModular: true }),
    ...(dialect.framework && {
      awaits: paths.flatMap((path) =>
        path.node.type === 'AwaitExpression' && !path.callable ? path.node.start - start : [],
      ),
    }),
    ...(paths.some((path) => path.node.type.startsWith('JSX')) && { hasJsx: true }),
    ...(isInert && { isInert }),
    ...(paths.some(({ callable }) => callable) && { hasFunctions: true }),
    ...(specifiers.length > 0 && { specifiers }),
    ...(comments.length > 0 && readComments(comments, paths, text, start)),
  };
}

function statementsOf(parsed: Parsed, text: string, dialect: Dialect, shift = 0): Statement[] {
  const nodes = parsed
    .program()
    .body.filter((node) => node.type !== 'EmptyStatement' && !isSeparator(node));
  const comments = commentsByStatement(parsed, nodes, text);
  return nodes.map((node) => describe(node, text, dialect, shift, comments.get(node) ?? []));
}

function broken(text: string, start: number, end: number, error: SyntaxProblem): Statement {
  const written = text.slice(start, end).trimEnd();
  const last = start + written.length;
  return {
    start,
    end: last,
    key: written,
    kind: 'broken',
    declares: [],
    uses: [],
    usesLater: [],
    usesAsType: [],
    error: { message: error.message, offset: Math.min(error.offset, last) },
  };
}

/** Lines that look as if they start a top-level statement. */
const likelyStarts = (text: string): number[] => [
  ...new Set([
    0,
    ...Array.from(
      text.matchAll(/^(?!else\b|catch\b|finally\b)[^\s)\]}.,?:|&*>=]/gm),
      (m) => m.index,
    ),
    text.length,
  ]),
];

const MAX_RECOVERIES = 100;

/** Parses the longest stretches that do parse, and marks what lies between them as broken. */
function recover(text: string, dialect: Dialect): Statement[] {
  const starts = likelyStarts(text);
  const last = starts.length - 1;
  const slice = (from: number, to: number): string => text.slice(starts[from], starts[to]);
  const stretches: Statement[][] = [];
  for (let from = 0; from < last;) {
    const start = starts[from]!;
    let to = last;
    let parsed = parse(slice(from, to), dialect.language);
    if (isProblem(parsed)) {
      const problem = { message: parsed.message, offset: start + parsed.offset };
      // An unclosed bracket is reported far past its statement, so go back in growing strides.
      to = Math.min(
        last,
        starts.findLastIndex((offset) => offset <= problem.offset),
      );
      for (
        let tries = 0;
        to > from;
        to -= Math.min(2 ** Math.max(0, ++tries - 8), half(to - from))
      ) {
        parsed = parse(slice(from, to), dialect.language);
        if (!isProblem(parsed)) break;
      }
      if (isProblem(parsed)) {
        to = stretches.length < MAX_RECOVERIES ? from + 1 : last;
        stretches.push([broken(text, start, starts[to]!, problem)]);
      }
    }
    if (!isProblem(parsed)) stretches.push(statementsOf(parsed, slice(from, to), dialect, start));
    from = to;
  }
  return stretches.flat();
}

const half = (count: number): number => Math.ceil(count / 2);

export function outline(text: string, dialect: Dialect, recovers: boolean): Statement[] {
  const parsed = parse(text, dialect.language);
  if (!isProblem(parsed)) return statementsOf(parsed, text, dialect);
  return recovers ? recover(text, dialect) : [broken(text, 0, text.length, parsed)];
}

export function outlineSelection(text: string, dialect: Dialect): Statement[] {
  const statements = outline(text, dialect, false);
  const [first] = statements;
  const isBlock =
    statements.length === 1 &&
    first?.kind === 'other' &&
    /^(\{|class\b)/.test(text.slice(first.start));
  if (!first || !(isBlock || first.error)) return statements;

  const end = isBlock ? first.end : text.replace(/[\s;,]+$/, '').length;
  const [wrapped, ...more] = outline(`(${text.slice(0, end)}\n)`, dialect, false);
  // Of a block and an object, the one that parses further is what was meant.
  const error = wrapped?.error && { ...wrapped.error, offset: wrapped.error.offset - 1 };
  if (first.error && error && /^\s*\{/.test(text) && error.offset > first.error.offset)
    return error.offset < end ? [{ ...first, error }] : statements;
  if (!wrapped || wrapped.error || more.length || /^\s*\)/.test(text)) return statements;
  const start = isBlock ? first.start : text.search(/\S/);
  return [{ ...wrapped, start, end, watches: undefined, needsParentheses: true }];
}
