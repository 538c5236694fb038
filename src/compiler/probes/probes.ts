// Adds what live mode shows: the values inside functions and loops, and which code was reached.
import type { Node } from 'oxc-parser';
import type { ProbeCode, Step, Watch } from '../../protocol/code';
import { SIGIL } from '../../protocol/marks';
import { bindingOf } from '../names/bind-names';
import { namesOfPattern, withoutExport } from '../syntax/declarations';
import { isQuotable } from '../syntax/references';
import { isLocal, isLoop, unwrap, withWrappers, type Path } from '../syntax/tree';
import { STATEMENT_LAYER, type Edits } from '../transform/edits';
import { addWatch } from './watches';

export interface Probing {
  isLive: boolean;
  watches: readonly Watch[];
  /** False for code that has no tracer. */
  isTraced?: boolean;
  sourceOf(node: Node): Node | undefined;
  /** Whether a statement's values are worth showing. By default all are. */
  shows?(source: Node): boolean;
  /** Further expressions to show, by their nodes in the source. */
  more?: ReadonlyMap<Node, Partial<ProbeCode>>;
}

type Probed = Required<Pick<Step, 'probes' | 'points' | 'loops'>>;

export const TRACER = `${SIGIL}${SIGIL}tracer`;
/** A function takes at most 65,535 parameters. */
const MAX_PROBES = 20_000;
const LISTS = /^(BlockStatement|StaticBlock|SwitchCase)$/;

export const probeName = (index: number): string => `${SIGIL}${SIGIL}p${index}`;

const flagName = (index: number): string => `${SIGIL}${SIGIL}r${index}`;

/** A flag for each point, as a variable, which is the cheapest thing to test; and how to lower all. */
export function probePrologue({ points }: Probed): string {
  const flags = points.map((_, index) => `${flagName(index)}=0`).join();
  return flags && `var ${flags};${TRACER}.lower=()=>{${flags}};`;
}

export const probeParameters = ({ probes }: Probed): string[] => [
  TRACER,
  ...probes.map((_, index) => probeName(index)),
];

const isListed = ({ parent, key }: Path): boolean =>
  LISTS.test(parent?.node.type ?? '') && key !== 'test';

class Prober {
  readonly probed: Probed = { probes: [], points: [], loops: [] };

  constructor(
    private readonly names: Set<string>,
    private readonly edits: Edits,
  ) {}

  /** A probe whose note stands where this node of the source ends. */
  add(source: { end: number }, more?: Partial<ProbeCode>): { name: string; code: ProbeCode } {
    const code = { offset: source.end - 1, ...more };
    return { name: probeName(this.probed.probes.push(code) - 1), code };
  }

  showValue(path: Path, source: Node): void {
    const { node } = path;
    if (this.probed.probes.length >= MAX_PROBES) return;
    if (node.type === 'VariableDeclaration') this.showNames({ ...path, node }, source);
    else if (node.type === 'ReturnStatement' && node.argument) this.pass(node.argument, source);
    else if (node.type === 'ExpressionStatement' && path.parent) {
      const expression = unwrap(node.expression);
      const isAfter = expression.type === 'UpdateExpression' && !expression.prefix;
      const change = isAfter ? (expression.operator === '++' ? 1 : -1) : undefined;
      if (/^(Assignment|Update)Expression$/.test(expression.type))
        this.pass(node.expression, source, change && { change });
    } else if (node.type === 'ArrowFunctionExpression' && node.expression) {
      // A callback's results would crowd out the result of the line that it stands on.
      if (withWrappers(path).key === 'init') this.pass(node.body, source);
    }
  }

  trace(path: Path, source: Node): void {
    const { node } = path;
    const { key, parent } = withWrappers(path);
    const holder = parent?.node;
    if (isLoop(node)) this.traceLoop(path, source);
    if (!holder || holder.type.startsWith('Export') || ('directive' in node && node.directive))
      return;
    if (/Statement$|^(Variable|Class)Declaration$/.test(node.type)) {
      const isSkipped =
        /^(Block|Empty)Statement$/.test(node.type) || holder.type === 'LabeledStatement';
      if (isSkipped || key === 'init' || key === 'left') return;
      const [open, close] = isListed(path) ? [';', ''] : ['{', '}'];
      this.edits.wrap(node, `${open}${this.reach(source)};`, close, STATEMENT_LAYER + 0.3);
      return;
    }
    const isBranch =
      (holder.type === 'ConditionalExpression' && key !== 'test') ||
      (holder.type === 'LogicalExpression' && key === 'right' && !isQuotable(path)) ||
      (holder.type === 'ArrowFunctionExpression' && key === 'body');
    if (isBranch) this.edits.wrap(withWrappers(path).node, `(${this.reach(source)},`, ')', 0.5);
  }

  private reach(source: Node): string {
    const index = this.probed.points.push(source.start) - 1;
    return `${flagName(index)}===1||${TRACER}.reach(${index})&&(${flagName(index)}=1)`;
  }

  /** An interrupt skips `finally`, which leaves the loops that were running marked. */
  private traceLoop(path: Path, source: Node): void {
    const index = this.probed.loops.push(source.start) - 1;
    let labelled = path;
    while (labelled.parent?.node.type === 'LabeledStatement') labelled = labelled.parent;
    const closing = `}finally{${TRACER}.leave(${index})}`;
    this.edits.wrap(
      labelled.node,
      `try{${TRACER}.enter(${index});`,
      closing,
      STATEMENT_LAYER + 0.2,
    );
  }

  pass(expression: Node, source: Node, more?: Partial<ProbeCode>): void {
    const { name } = this.add(source, more);
    this.edits.wrap(expression, `${name}.hit((`, '))');
  }

  private showNames(path: Path<Node & { type: 'VariableDeclaration' }>, source: Node): void {
    const { node, parent, key } = path;
    const isHeader = key === 'left' && parent && isLoop(parent.node);
    const declared = node.declarations.flatMap(({ id, init }) =>
      init || isHeader ? namesOfPattern(id) : [],
    );
    if (!declared.length || !(isHeader || isListed(path))) return;
    const values = declared.map((name) =>
      isLocal(name, path.scope) ? name : `${bindingOf(name)}.current()`,
    );
    const isOne = declared.length === 1;
    const { name } = this.add(source, isOne ? undefined : { names: declared });
    const hit = `${name}.hit(${isOne ? values[0] : `[${values.join()}]`});`;
    if (isHeader && isLoop(parent.node))
      this.edits.wrap(parent.node.body, `{${hit}`, '}', STATEMENT_LAYER + 0.4);
    else this.edits.wrap(node, '', `;${hit}`, STATEMENT_LAYER + 0.1);
  }

  watch(path: Path, watch: Watch): void {
    addWatch(
      path,
      watch,
      this.add(watch, watch.isTiming && { isTiming: true }),
      this.names,
      this.edits,
    );
  }
}

export function addProbes(
  paths: readonly Path[],
  probing: Probing,
  names: Set<string>,
  edits: Edits,
): Probed | undefined {
  const { isLive, sourceOf } = probing;
  const prober = new Prober(names, edits);
  const top = withoutExport(paths[0]!.node);
  const waiting = new Set(probing.watches);
  const watched: number[] = [];
  for (const path of waiting.size ? paths : []) {
    const source =
      path.node.type === 'ParenthesizedExpression' || path.key === 'key'
        ? undefined
        : sourceOf(path.node);
    if (!source || /Statement$|^Property$/.test(source.type)) continue;
    for (const watch of waiting) {
      if (watch.start !== source.start || watch.end !== source.end) continue;
      waiting.delete(watch);
      prober.watch(path, watch);
      if (!watch.isTiming) watched.push(watch.end);
    }
  }
  for (const path of isLive ? paths : []) {
    const source = path.node.type === 'ParenthesizedExpression' ? undefined : sourceOf(path.node);
    if (!source) continue;
    // A live comment at the end of a statement stands in for its probe.
    const isWatched = watched.some((end) => end === source.end || end === source.end - 1);
    const more = !isWatched && probing.more?.get(source);
    if (more) prober.pass(path.node, source, more);
    if (path.node !== top && !isWatched && (probing.shows?.(source) ?? true))
      prober.showValue(path, source);
    prober.trace(path, source);
  }
  const { probes, points, loops } = prober.probed;
  if (probes.length + points.length + loops.length === 0) return undefined;
  // What stops a statement before an effect is thrown on.
  for (const { node } of probing.isTraced === false ? [] : paths)
    if (node.type === 'CatchClause') edits.insert(node.body.start + 1, `${TRACER}.caught();`);
  return prober.probed;
}
