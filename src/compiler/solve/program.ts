// The statements behind a value, across modules.
import type { Node } from 'oxc-parser';
import type { ImportCode, Statement } from '../../protocol/code';
import type { ModuleText, Problem } from '../../protocol/solving';
import type { Span } from '../../protocol/span';
import { outline, outlineSelection } from '../outline/outline';
import { withoutExport } from '../syntax/declarations';
import { exportsOf, importOf } from '../syntax/module-syntax';
import { isProblem, parse } from '../syntax/parse';
import { pathsOf } from '../syntax/tree';

/** A statement, or the expression that is the target. Its span leaves out any `export`. */
export interface Part extends Span {
  module: number;
  /** With its `export`. */
  whole: Span;
  text: string;
  kind: Statement['kind'];
  declares: string[];
  uses: string[];
  /** Something in it assigns, or calls a method that is known to change its object. */
  writes: boolean;
  isModular: boolean;
  /** Its text is an expression: the target, or what a module exports as its default. */
  role?: 'target' | 'default';
  exports?: [string, string][];
  import?: ImportCode;
}

const MUTATOR =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set\w*|add|delete\w*|clear|next|return|assign|define\w+|freeze|exec|test)$/;

function isWrite(node: Node): boolean {
  if (/^(Assignment|Update)Expression$|^For(In|Of)Statement$/.test(node.type)) return true;
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  return node.callee.computed || MUTATOR.test(node.callee.property.name);
}

function partOf(
  { text, dialect, imports }: ModuleText,
  module: number,
  statement: Statement,
): Part[] {
  const parsed = parse(text.slice(statement.start, statement.end), dialect.language);
  const [node] = isProblem(parsed) ? [] : parsed.program().body;
  if (!node || statement.kind === 'type') return [];
  const { kind, declares, uses, usesLater, specifiers = [] } = statement;
  const isDefault = declares.includes('default');
  const inner = node.type === 'ExportDefaultDeclaration' ? node.declaration : withoutExport(node);
  const [exports, imported] = [exportsOf(node), importOf(node)];
  const isBare = !!imported || (!!exports && inner === node);
  const [start, end] = [
    statement.start + inner.start,
    statement.start + (isBare ? inner.start : inner.end),
  ];
  // Nothing is known here of what another module's functions do.
  const writes =
    specifiers.some((each) => Object.hasOwn(imports, each)) ||
    pathsOf(node, true).some((path) => isWrite(path.node));
  const whole = { start: statement.start, end: statement.end };
  return [
    {
      module,
      start,
      end,
      whole,
      text: text.slice(start, end),
      kind,
      declares,
      uses: [...uses, ...usesLater],
      writes,
      isModular: !!statement.isModular,
      exports,
      import: imported,
      ...(isDefault && { role: 'default' as const }),
    },
  ];
}

export class Program {
  /** What may run, for each module, in order. The first module's last is the target. */
  readonly parts: Part[][];
  readonly target: Part;

  constructor(readonly problem: Problem) {
    const { modules, target } = problem;
    const all = modules.map((module, index) =>
      outline(module.text, module.dialect, true).flatMap((statement) =>
        partOf(module, index, statement),
      ),
    );
    const { text, dialect } = modules[0]!;
    const span = 'span' in target ? target.span : { start: target.after, end: target.after };
    const code =
      'span' in target ? text.slice(span.start, span.end).replace(/[\s;]+$/, '') : target.code;
    const [found, another] = outlineSelection(code, dialect);
    if (found?.kind !== 'expression' || another)
      throw new Error('Only the value of an expression or a declaration can be edited.');
    this.target = {
      module: 0,
      ...span,
      whole: span,
      text: code,
      kind: 'expression',
      declares: [],
      uses: [...found.uses, ...found.usesLater],
      writes: false,
      isModular: false,
      role: 'target',
    };
    const before = all[0]!.filter(({ whole }) => whole.end <= span.start);
    const isNew = (name: string): boolean =>
      !before.some(({ declares }) => declares.includes(name));
    const hoisted = all[0]!.filter(
      ({ whole, kind, declares }) =>
        whole.start >= span.end &&
        (kind === 'function' || kind === 'import') &&
        declares.every(isNew),
    );
    const root = this.behind([this.target], [...before, ...hoisted]);
    this.parts = all.map((parts, index) => {
      if (index === 0) return [...root, this.target];
      const isCommonJs = !parts.some(({ isModular }) => isModular);
      const exported = new Set(
        parts.flatMap(({ exports = [] }) => exports.map(([, local]) => local)),
      );
      const seeds = parts.filter(
        (part) =>
          isCommonJs ||
          part.exports ||
          part.import ||
          part.declares.some((name) => exported.has(name)),
      );
      return this.behind(seeds, parts);
    });
  }

  /** Those of `parts` on which the seeds depend: by a name, or because they may change what it holds. */
  behind(seeds: readonly Part[], parts: readonly Part[]): Part[] {
    const declarers = new Map<string, Part[]>();
    for (const part of parts)
      for (const name of part.declares) declarers.set(name, [...(declarers.get(name) ?? []), part]);
    const reach = (from: Part): Set<Part> => {
      const reached = new Set([from]);
      for (const part of reached)
        for (const name of part.uses)
          for (const next of declarers.get(name) ?? []) reached.add(next);
      return reached;
    };
    const needed = new Set(seeds.flatMap((seed) => [...reach(seed)]));
    const writers = parts
      .filter(({ kind }) => kind !== 'function')
      .map((part) => [...reach(part)])
      .filter((reached) => reached.some(({ writes }) => writes));
    for (let size = 0; size < needed.size;) {
      ({ size } = needed);
      for (const reached of writers) {
        // To share a package is to share nothing that a trial could change.
        if (reached.some((part) => needed.has(part) && (!part.import || part.writes)))
          reached.forEach((part) => needed.add(part));
      }
    }
    return parts.filter((part) => needed.has(part));
  }
}
