// The live comments of a served module.
import type { Node } from 'oxc-parser';
import type { ProbeCode, Watch } from '../../protocol/code';
import { asBlock } from '../instrument/module-code';
import { addProbes, probeName } from '../probes/probes';
import { namesOfStatement } from '../syntax/declarations';
import { unwrap, withWrappers, type Path } from '../syntax/tree';
import { STATEMENT_LAYER, type Edits } from '../transform/edits';
import { runeOf, type Rules } from './accessors';

const UNSEEN = 'The project’s tools leave nothing of this expression for Gloss to show';

type SourceOf = (node: Node) => Node | undefined;

/** JSX and a framework's macros become other kinds of node, which stand where they stood. */
function byPosition(paths: readonly Path[], sourceOf: SourceOf): SourceOf {
  const more = new Map<Node, Node>();
  const valuesOf = (node: Node): (Node | null)[] =>
    node.type === 'ReturnStatement'
      ? [node.argument]
      : node.type === 'VariableDeclaration'
        ? node.declarations.map(({ init }) => init)
        : [];
  for (const { node } of paths) {
    const source = sourceOf(node);
    const [built, written] = [valuesOf(node), source ? valuesOf(source) : []];
    for (const [at, value] of built.length === written.length ? built.entries() : [])
      if (value && written[at]) more.set(unwrap(value), unwrap(written[at]));
  }
  return (node) => sourceOf(node) ?? more.get(node);
}

/** Svelte wants a rune where it stands, so its argument is shown, if that is its value. */
function argumentOfRune(node: Node): Node | undefined {
  const hasValue = /^\$(state(\.raw)?|derived)$/.test(runeOf(node) ?? '');
  return hasValue && node.type === 'CallExpression' ? node.arguments[0] : undefined;
}

/** The declaration that a value is all of, if the project's tools go by the form of that: a setting, a macro, a rune or a hook. */
function fixedDeclarationOf(path: Path, code: string): Node | undefined {
  const { key, parent } = withWrappers(path);
  const declaration = key === 'init' ? parent?.parent : undefined;
  if (declaration?.node.type !== 'VariableDeclaration' || declaration.node.declarations.length > 1)
    return undefined;
  const isTop = !declaration.parent?.parent;
  const isHook = /^(React\.)?use[A-Z]/.test(code.slice(path.node.start, path.node.start + 12));
  const isListed = declaration.parent?.node.type === 'BlockStatement';
  return isListed && (isTop || isHook) ? declaration.node : undefined;
}

/** Gives the probes, the one at each index named as `addProbes` names it. */
export function addWatches(
  body: readonly Node[],
  watches: readonly Watch[],
  { sourceOf, rules }: { sourceOf: SourceOf; rules: Rules },
  edits: Edits,
): ProbeCode[] {
  if (!watches.length) return [];
  const paths = asBlock(body, edits.text, watches);
  const inPlace: Watch[] = [];
  const afterwards = new Map<Watch, Node>();
  const refused: Watch[] = [];
  for (const watch of watches) {
    const path = rules.isSource
      ? paths.find(({ node }) => node.start === watch.start && node.end === watch.end)
      : undefined;
    const isRune = rules.isSvelte && !!runeOf(path?.node);
    const argument = isRune && argumentOfRune(path!.node);
    const declaration = path && (isRune || !rules.isSvelte) && fixedDeclarationOf(path, edits.text);
    if (argument) inPlace.push({ ...watch, start: argument.start, end: argument.end });
    // To read a derived value would compute it before its time.
    else if (declaration && !watch.code && !watch.isTiming && runeOf(path.node) !== '$derived.by')
      afterwards.set(watch, declaration);
    else (isRune ? refused : inPlace).push(watch);
  }

  const probing = {
    isLive: false,
    watches: inPlace,
    sourceOf: byPosition(paths, sourceOf),
    isTraced: false,
  };
  const { probes = [] } = addProbes(paths, probing, new Set(), edits) ?? {};
  refused.push(...inPlace.filter(({ end }) => !probes.some(({ offset }) => offset + 1 === end)));
  for (const [{ end }, declaration] of afterwards) {
    const names = namesOfStatement(declaration);
    const isOne =
      declaration.type === 'VariableDeclaration' &&
      declaration.declarations[0]!.id.type === 'Identifier';
    // Svelte warns of state that is read outside a function.
    const hit = `${probeName(probes.length)}.hit((()=>${isOne ? names[0] : `[${names.join()}]`})());`;
    edits.wrap(declaration, '', `;${hit}`, STATEMENT_LAYER + 0.1);
    probes.push({ offset: end - 1, ...(!isOne && { names }) });
  }
  return [...probes, ...refused.map(({ end }) => ({ offset: end - 1, refusal: UNSEEN }))];
}
