// Which nodes of built code do what their source says. A probe on any other would show a wrong value.
import type { Node } from 'oxc-parser';
import { namesOfStatement } from '../syntax/declarations';
import { unwrap, type Path } from '../syntax/tree';

type SourceOf = (node: Node) => Node | undefined;

/** A tool may number a name that hides another. */
const isRenamed = (name: string, written: string | undefined): boolean =>
  name.replace(/^_+|_?\d*$/g, '') === written?.replace(/^_+|_?\d*$/g, '');

function declaresTheSame(node: Node, source: Node): boolean {
  const [names, written] = [namesOfStatement(node), namesOfStatement(source)];
  return names.length === 1 && written.length === 1
    ? isRenamed(names[0]!, written[0])
    : names.join() === written.join();
}

function assignsTheSame(given: Node, written: Node): boolean {
  const [node, source] = [unwrap(given), unwrap(written)];
  if (!/^(Assignment|Update)Expression$/.test(node.type)) return true;
  const formOf = (each: Node): string =>
    ['type', 'operator', 'prefix'].map((key) => Reflect.get(each, key) as unknown).join();
  return formOf(node) === formOf(source);
}

/** For old targets an async function becomes a machine, whose `return`s give it orders. */
function isInMachine(path: Path, code: string, sourceOf: SourceOf): boolean {
  if (code.slice(path.node.start, path.node.start + 40).includes('/*return*/')) return true;
  for (let inner = path.parent; inner && inner !== path.callable; inner = inner.parent)
    if (inner.node.type === 'SwitchStatement' && !sourceOf(inner.node)) return true;
  return false;
}

function isFaithful(path: Path, source: Node, code: string, sourceOf: SourceOf): boolean {
  const { node } = path;
  if (node.type === 'VariableDeclaration') return declaresTheSame(node, source);
  if (node.type === 'ExpressionStatement' && source.type === node.type)
    return assignsTheSame(node.expression, source.expression);
  if (node.type === 'ReturnStatement' && source.type === node.type)
    return !node.argument === !source.argument && !isInMachine(path, code, sourceOf);
  return true;
}

export function faithfulNodes(
  paths: readonly Path[],
  code: string,
  sourceOf: SourceOf,
): Map<Node, Node> {
  const found = new Map<Node, Node>();
  for (const path of paths) {
    const source = sourceOf(path.node);
    if (source && isFaithful(path, source, code, sourceOf)) found.set(path.node, source);
  }
  return found;
}
