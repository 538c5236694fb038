// Finds the same node in two forms of one piece of code.
import type { Node } from 'oxc-parser';
import type { Dialect } from '../../protocol/code';
import { isProblem, parse } from '../syntax/parse';
import {
  isEssential,
  isFunction,
  isWrapper,
  pathsOf,
  unwrap,
  withWrappers,
  type AnyFunction,
  type Path,
} from '../syntax/tree';
import { offsetsThrough } from './mappings';

export function pathsIn(text: string, { language }: Dialect): Path[] {
  const parsed = parse(text, language);
  return isProblem(parsed) ? [] : parsed.program().body.flatMap((node) => pathsOf(node, true));
}

/** A bundler writes the call of an import as `(0, module.name)()`. */
const isBareCallee = (holder: Node, node: Node): boolean =>
  holder.type === 'SequenceExpression' &&
  holder.expressions[0]!.type === 'Literal' &&
  holder.expressions[1] === node;

/** Old targets have no arrows, and JSX becomes calls. */
const BUILT_AS: Record<string, string> = {
  ArrowFunctionExpression: 'FunctionExpression',
  JSXElement: 'CallExpression',
  JSXFragment: 'CallExpression',
};

const kindOf = ({ type }: Node): string => BUILT_AS[type] ?? type;

/** Where each node's first token is. Brackets and casts do not count, as stripping types moves them. */
function anchorsOf(paths: readonly Path[]): Map<Node, number> {
  const anchors = new Map<Node, number>();
  for (const { node, parent, key, isType } of paths.toReversed()) {
    const anchor = anchors.get(node) ?? node.start;
    anchors.set(node, anchor);
    if (!parent || isType) continue;
    // A source map has nothing for the bracket that an arrow or a method starts with.
    const isCallable = isFunction(parent.node);
    const isFirst = isCallable
      ? key === 'body'
      : isWrapper(parent.node) || (parent.node.start === node.start && !anchors.has(parent.node));
    if (isFirst || isBareCallee(parent.node, node)) anchors.set(parent.node, anchor);
  }
  return anchors;
}

/** Gives the source's node for a node of the stripped code; none for what the transformer added. */
export function counterparts(
  trees: readonly (readonly Path[])[],
  source: string,
  { code, mappings }: { code: string; mappings?: string },
  dialect: Dialect,
): (node: Node) => Node | undefined {
  if (mappings === undefined) return (node) => node;
  const sourceOffset = offsetsThrough(mappings, code, source);
  return matchNodes(trees.flat(), pathsIn(source, dialect), sourceOffset);
}

export function matchNodes(
  stripped: readonly Path[],
  written: readonly Path[],
  sourceOffset: (offset: number) => number | undefined,
): (node: Node) => Node | undefined {
  const writtenAnchors = anchorsOf(written);
  // The calls of a chain start at one token, and come in the same order in both trees.
  const waiting = new Map<string, Node[]>();
  for (const { node } of written.filter(isEssential)) {
    const key = `${kindOf(node)} ${writtenAnchors.get(node)}`;
    if (!waiting.get(key)?.push(node)) waiting.set(key, [node]);
  }

  const anchors = anchorsOf(stripped);
  const found = new Map<Node, Node | undefined>();
  for (const { node } of stripped) {
    const offset = sourceOffset(anchors.get(node) ?? node.start);
    if (offset !== undefined) found.set(node, waiting.get(`${kindOf(node)} ${offset}`)?.shift());
  }
  matchFunctions(stripped, written, found);
  matchByPlace(stripped, found);
  return (node) => found.get(node);
}

const countOf = (node: Node): number =>
  (node as AnyFunction).params.filter((each) => !('name' in each && each.name === 'this')).length;

/** A function that only gives JSX may have no token that is mapped. It is known by what holds it. */
function matchByPlace(stripped: readonly Path[], found: Map<Node, Node | undefined>): void {
  const taken = new Set(found.values());
  for (const path of stripped) {
    if (found.get(path.node) || !isFunction(path.node)) continue;
    const { parent, key } = withWrappers(path);
    const holder = parent && found.get(parent.node);
    if (!holder || holder.type !== parent.node.type) continue;
    const [own, others] = [parent.node, holder].map((each) =>
      [Reflect.get(each, key) as Node].flat(),
    );
    const given = own!.length === others!.length && others![own!.indexOf(withWrappers(path).node)];
    const source = given && unwrap(given);
    if (
      source &&
      isFunction(source) &&
      !taken.has(source) &&
      countOf(source) === countOf(path.node)
    )
      found.set(path.node, source);
  }
}

/** TypeScript maps nothing to a body's first brace, so such a function is known by what is in it. */
function matchFunctions(
  stripped: readonly Path[],
  written: readonly Path[],
  found: Map<Node, Node | undefined>,
): void {
  const isInBody = ({ node, callable }: Path): boolean =>
    !!callable &&
    isFunction(callable.node) &&
    node.start >= (callable.node.body?.start ?? Infinity);
  const lost = stripped.filter((path) => isInBody(path) && !found.get(path.callable!.node));
  if (!lost.length) return;
  const homes = new Map(
    written.filter(isInBody).map(({ node, callable }) => [node, callable!.node]),
  );
  const taken = new Set(found.values());
  for (const { node, callable } of lost) {
    const home = homes.get(found.get(node)!);
    if (!home || taken.has(home) || found.get(callable!.node)) continue;
    if (countOf(home) !== countOf(callable!.node)) continue;
    found.set(callable!.node, home);
    taken.add(home);
  }
}

/** The first and the last character of each node, in two texts that have one key. */
export function align(before: string, after: string, dialect: Dialect): [number, number][] {
  const fresh = pathsIn(after, dialect).filter(isEssential);
  const old = pathsIn(before, dialect).filter(isEssential);
  if (old.length !== fresh.length) return [];
  const ends = old.map(({ node }, index): [number, number] => [
    node.end - 1,
    fresh[index]!.node.end - 1,
  ]);
  const starts = old.map(({ node }, index): [number, number] => [
    node.start,
    fresh[index]!.node.start,
  ]);
  // A semicolon may come or go, so an outer node's end and an inner one's can be one offset.
  return [...new Map([...ends.reverse(), ...starts])].sort(([a], [b]) => a - b);
}
