// Finds the same node in two forms of one piece of code.
import type { Node } from 'oxc-parser';
import type { Dialect } from '../../protocol/code';
import { isProblem, parse } from '../syntax/parse';
import { isEssential, isFunction, isWrapper, pathsOf, type Path } from '../syntax/tree';
import { offsetsThrough } from './mappings';

function pathsIn(text: string, { language }: Dialect): Path[] {
  const parsed = parse(text, language);
  return isProblem(parsed) ? [] : parsed.program().body.flatMap((node) => pathsOf(node, true));
}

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
      : isWrapper(parent.node) || parent.node.start === node.start;
    if (isFirst) anchors.set(parent.node, anchor);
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
  const written = pathsIn(source, dialect);
  const writtenAnchors = anchorsOf(written);
  // The calls of a chain start at one token, and come in the same order in both trees.
  const waiting = new Map<string, Node[]>();
  for (const { node } of written.filter(isEssential)) {
    const key = `${node.type} ${writtenAnchors.get(node)}`;
    if (!waiting.get(key)?.push(node)) waiting.set(key, [node]);
  }

  const sourceOffset = offsetsThrough(mappings, code, source);
  const stripped = trees.flat();
  const anchors = anchorsOf(stripped);
  const found = new Map<Node, Node | undefined>();
  for (const { node } of stripped) {
    const offset = sourceOffset(anchors.get(node) ?? node.start);
    if (offset !== undefined) found.set(node, waiting.get(`${node.type} ${offset}`)?.shift());
  }
  return (node) => found.get(node);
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
