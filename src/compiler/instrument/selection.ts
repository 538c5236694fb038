// Works out how a selection inside a test can give its value at that point of the test.
import type { Dialect } from '../../protocol/code';
import type { TestSelection } from '../../protocol/instrumented';
import type { Span } from '../../protocol/span';
import { isValue } from '../probes/live-comments';
import { cutsChain } from '../probes/watches';
import { namesOfStatement } from '../syntax/declarations';
import { isProblem, parse } from '../syntax/parse';
import { withWrappers, type Path } from '../syntax/tree';
import { pathsIn } from '../transform/align';

const isListed = ({ parent, key }: Path): boolean =>
  !parent || (/^(BlockStatement|SwitchCase)$/.test(parent.node.type) && key !== 'test');

function canBeWrapped(path: Path): boolean {
  const holder = withWrappers(path).parent?.node;
  const isShorthand = holder?.type === 'Property' && holder.shorthand;
  return isValue(path) && !cutsChain(path) && !isShorthand && !path.node.type.startsWith('JSXEm');
}

function ofStatement({ node }: Path): TestSelection {
  const value =
    node.type === 'ExpressionStatement'
      ? node.expression
      : node.type === 'ReturnStatement' && node.argument;
  if (value) return { value: { start: value.start, end: value.end } };
  return { names: namesOfStatement(node), end: node.end };
}

export function selectInTest(text: string, dialect: Dialect, span: Span): TestSelection {
  const selected = text.slice(span.start, span.end);
  const start = span.end - selected.trimStart().length;
  const end = span.start + selected.replace(/[\s;,]+$/, '').length;
  const paths = pathsIn(text, dialect);
  const statements = paths.filter(isListed);
  const endOf = ({ node }: Path): number => node.end - Number(text[node.end - 1] === ';');

  const value = paths.find(
    (path) =>
      canBeWrapped(path) &&
      [path, withWrappers(path)].some(({ node }) => node.start === start && node.end === end),
  );
  if (value) return { value: { start, end } };
  const isWhole = statements.filter(({ node }) => node.start >= start && node.start < end);
  const last = isWhole.find((path) => path.parent === isWhole[0]!.parent && endOf(path) === end);
  if (last && isWhole[0]!.node.start === start) return ofStatement(last);

  const around = paths.filter(({ node }) => node.start <= start && end <= node.end);
  const inner = around.at(-1);
  const parsed = parse(`async()=>(${text.slice(start, end)}\n)`, dialect.language);
  if (isProblem(parsed)) return { error: { message: parsed.message, offset: start } };
  // Code in a comment runs where the comment stands.
  if (inner?.node.type === 'BlockStatement')
    return {
      before: inner.node.body.find((each) => each.start >= end)?.start ?? inner.node.end - 1,
    };
  const statement = around.findLast(isListed);
  // A name that is being declared has its value once that is done.
  if (
    statement &&
    inner?.node.type === 'Identifier' &&
    statement.node.type === 'VariableDeclaration'
  )
    return { names: [inner.node.name], end: statement.node.end };
  return { before: statement?.node.start ?? start };
}
