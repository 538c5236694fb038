// Makes one JavaScript statement into the function that the worker calls to run it.
import type { Node } from 'oxc-parser';
import type { Step } from '../../protocol/code';
import { SIGIL } from '../../protocol/marks';
import { bindingOf, bindNames } from '../names/bind-names';
import { declareNames, SPARE, STEP } from '../names/declare-names';
import { addProbes, probeParameters, probePrologue, type Probing } from '../probes/probes';
import type { Stops } from '../probes/stops';
import { RECORD_PARAMETERS } from '../record/names';
import { addRecording, listOf } from '../record/record';
import { topLevelBindings, withoutExport } from '../syntax/declarations';
import { exportsOf, importOf, isLink } from '../syntax/module-syntax';
import { awaitsAtTopLevel, isDirectEval } from '../syntax/references';
import { isLoop, type Path } from '../syntax/tree';
import { STATEMENT_LAYER, STEP_LAYER, type Edits } from '../transform/edits';
import { tagClosures } from './closures';
import { addForwarding } from './forwarding';
import { markSites } from './mark-sites';

const VALUE = `${SIGIL}${SIGIL}value`;
const EVALUATED = `${SIGIL}.evaluated`;

function noteEvaluations(paths: readonly Path[], edits: Edits): void {
  for (const path of paths) {
    const [code] = path.node.type === 'CallExpression' ? path.node.arguments : [];
    if (code && code.type !== 'SpreadElement' && !path.callable && isDirectEval(path))
      edits.wrap(code, `${EVALUATED}.note(`, ')');
  }
}

/** As in a console, `if` and `try` have the value of the last expression statement that they ran. */
function givesValue(path: Path): boolean {
  if (path.node.type !== 'ExpressionStatement' || path.callable) return false;
  for (let inner: Path | undefined = path; inner; inner = inner.parent) {
    if (inner.key === 'finalizer' || inner.node.type === 'StaticBlock') return false;
  }
  return true;
}

function keepValue(paths: readonly Path[], edits: Edits): void {
  for (const path of paths) {
    if (path.node.type !== 'ExpressionStatement' || !givesValue(path)) continue;
    // The comma keeps an anonymous function from taking the variable's name.
    edits.wrap(path.node.expression, `${VALUE}=(0,`, ')', STATEMENT_LAYER);
  }
}

/** A loop that awaits is idle when it is interrupted, so it has to stop itself. */
function stopLoops(paths: readonly Path[], edits: Edits): void {
  for (const { node, callable, parent } of paths) {
    if (!isLoop(node) || callable || isInStaticBlock(parent)) continue;
    edits.wrap(node.body, `{if(${STEP}.isStopped)return;`, '}', STEP_LAYER);
  }
}

function isInStaticBlock(path: Path | undefined): boolean {
  while (path && path.node.type !== 'StaticBlock') path = path.parent;
  return !!path;
}

/** oxc writes `var E = function (E) { … }(E || {})`, and TypeScript `var E;` before a call. */
function opensEnum(node: Node): boolean {
  const [declarator] = node.type === 'VariableDeclaration' ? node.declarations : [];
  const [argument] = declarator?.init?.type === 'CallExpression' ? declarator.init.arguments : [];
  if (argument?.type !== 'LogicalExpression' || argument.left.type !== 'Identifier') return false;
  return declarator?.id.type === 'Identifier' && declarator.id.name === argument.left.name;
}

/** `sourceOf` is given for code that is to be recorded. */
export function compileStep(
  paths: readonly Path[],
  edits: Edits,
  {
    probing,
    sourceOf,
    forwards,
    stops,
  }: { probing?: Probing; sourceOf?: Probing['sourceOf']; forwards?: boolean; stops?: Stops },
): Omit<Step, 'statement'> {
  const { node, isStrict } = paths[0]!;
  const inner = withoutExport(node);
  const exports = exportsOf(node);
  const imported = importOf(node);
  const step = { position: node.start, end: node.end, ...(exports && { exports }) };
  if (imported || (exports && inner === node)) {
    edits.insert(node.start, '0,');
    edits.blank(node);
    return { ...step, bindings: [], declares: [], ...(imported && { import: imported }) };
  }

  const declares = topLevelBindings(node, isStrict);
  const declared = declares.map(([name]) => name);
  const isAsync = paths.some(awaitsAtTopLevel);
  const { names, standIns, isDynamic, blocks } = bindNames(paths, edits);
  if (inner !== node) edits.blank({ start: node.start, end: inner.start });
  // Only a sloppy statement can stand in a `with`, and a declaration of another kind needs its local.
  const isInsideScope =
    isDynamic &&
    !isStrict &&
    (node.type.endsWith('Statement') ||
      (node.type === 'VariableDeclaration' && node.kind === 'var'));
  declareNames(paths, declared, edits, isInsideScope);
  if (isInsideScope) noteEvaluations(paths, edits);
  keepValue(paths, edits);
  markSites(paths, edits);
  tagClosures(paths, isDynamic, edits);
  if (isAsync) stopLoops(paths, edits);
  const probed = probing && addProbes(paths, probing, names, edits);
  const recorded =
    sourceOf && addRecording(paths, edits, { sourceOf, blocks, isDormant: forwards });
  const forwarded = forwards && addForwarding(paths, { frame: STEP, blocks, edits });
  stops?.add(
    paths.filter(({ parent }) => parent && !parent.node.type.startsWith('Export')),
    edits,
  );

  const bindings = [...new Set([...declared, ...names])];
  const parameters = [
    STEP,
    ...bindings.map(bindingOf),
    ...(recorded ? RECORD_PARAMETERS : []),
    ...(probed ? probeParameters(probed) : []),
  ].join();
  const locals = [VALUE, SPARE, ...standIns, ...(recorded?.variables ?? [])].join();
  const head = `${isAsync ? 'async ' : ''}function(${parameters}){${isStrict ? '"use strict";' : ''}`;
  const around = isInsideScope ? `${EVALUATED}.outside` : `${SIGIL}.names`;
  const [outer, end] = isDynamic ? [`(function(){with(${around})return`, '})()'] : ['', ''];
  const [enter, leave] = isInsideScope
    ? [`with(${SIGIL}.names){`, `}${EVALUATED}.keep(${SPARE}=>eval(${SPARE}))`]
    : ['', ''];
  edits.wrap(
    node,
    `${outer}(${head}var ${locals};${probed ? probePrologue(probed) : ''}${enter}`,
    `${leave};${STEP}.end(${VALUE})})${end},`,
    STEP_LAYER,
  );
  return {
    ...step,
    bindings,
    declares,
    ...probed,
    ...(recorded && { sites: listOf(recorded.sites) }),
    ...(inner.type === 'FunctionDeclaration' && { isHoisted: true }),
    ...(isAsync && { isAsync }),
    ...forwarded,
    ...(isLink(node) && { isLink: true }),
    ...(opensEnum(inner) && { startsAnew: true }),
  };
}
