// Works out which statement each part of a built file comes from, and which parts are to run.
import type { Node } from 'oxc-parser';
import { CONTEXT, ENTER, EPILOGUE, REGION, type Regions } from '../../protocol/built-code';
import { topLevelBindings } from '../syntax/declarations';
import { freeName } from '../syntax/references';
import type { Path } from '../syntax/tree';

type Tree = readonly Path[];

/** What a toolchain added for the statements to use. It runs before them. */
const PREAMBLE = -1;

export function callOf(statement: Node, name: string): readonly Node[] | undefined {
  const call = statement.type === 'ExpressionStatement' && statement.expression;
  const isCall = call && call.type === 'CallExpression' && 'name' in call.callee;
  return isCall && (call.callee as { name: string }).name === name ? call.arguments : undefined;
}

export function regionOf(statement: Node): number | undefined {
  const [argument] = callOf(statement, REGION) ?? [];
  if (argument?.type === 'UnaryExpression' && 'value' in argument.argument)
    return -Number(argument.argument.value);
  return argument && 'value' in argument ? Number(argument.value) : undefined;
}

export const namesOf = (statement: Node): string[] =>
  topLevelBindings(statement, true).map(([name]) => name);

/** For each of the code's statements: the one that it belongs to, or nothing if it must not run. */
export function attribute(
  trees: readonly Tree[],
  { running, declared, runsEpilogue, component }: Regions,
  sourceOffset: (offset: number) => number | undefined,
): (number | undefined)[] {
  const written = new Set(declared);
  const declarers = new Map(
    running.flatMap(({ declares }, at) => declares.map((name) => [name, at])),
  );
  const helpers = new Map<string, number>();

  /** Svelte moves each `$:` to the end. */
  function byPosition(paths: Tree): number | undefined {
    const last = paths.findLast(
      ({ node }) => node.type === 'Identifier' && sourceOffset(node.start),
    );
    const offset = (last && sourceOffset(last.node.start)) ?? -1;
    const at = running.findIndex(({ start, end }) => start <= offset && offset < end);
    return at < 0 ? undefined : at;
  }

  function ofAddition(paths: Tree, region: number | undefined): number | undefined {
    const { node } = paths[0]!;
    if (!component) {
      if (region === CONTEXT) return undefined;
      if (region === undefined || node.type === 'ExportNamedDeclaration') return PREAMBLE;
      return runsEpilogue ? running.length : undefined;
    }
    if (callOf(node, ENTER) || node.type === 'ImportDeclaration') return PREAMBLE;
    const isReactive = paths.some(
      (path) => 'name' in path.node && path.node.name === 'legacy_pre_effect',
    );
    return isReactive ? byPosition(paths) : undefined;
  }

  let region: number | undefined;
  const found = trees.map((paths, index) => {
    const { node } = paths[0]!;
    const next = regionOf(node);
    region = next ?? region;
    if (next !== undefined) return undefined;
    const names = namesOf(node);
    const isInRunning = region !== undefined && region >= 0;
    // Frameworks move imports and constants, so a statement's names say more than its place.
    const own = names.filter((name) => written.has(name) && name !== 'default');
    if (own.length) {
      const declarer = own.map((name) => declarers.get(name)).find((at) => at !== undefined);
      const isHere = isInRunning && running[region!]!.declares.includes(own[0]!);
      return isHere ? region : declarer;
    }
    const isImport = node.type === 'ImportDeclaration';
    if (isInRunning && !(isImport && names.length)) return region;
    if (!names.length) return ofAddition(paths, region);
    if (region === EPILOGUE && runsEpilogue && !isImport) return running.length;
    for (const name of names) helpers.set(name, index);
    return undefined;
  });

  const kept = new Set(trees.filter((_, index) => found[index] !== undefined));
  for (const paths of kept) {
    for (const path of paths) {
      const index = helpers.get(freeName(path) ?? '');
      if (index === undefined) continue;
      found[index] = PREAMBLE;
      kept.add(trees[index]!);
    }
  }
  return found;
}
