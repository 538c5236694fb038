// A logpoint comes and goes while its code runs. So each line asks whether it has one, and if so hands
// over its locals. As in a debugger, a function has only those outer variables that it mentions.
import type { Node } from 'oxc-parser';
import type { Stop } from '../../protocol/code';
import { LineIndex } from '../../protocol/line-index';
import { wordsOf } from '../../protocol/source-text';
import { namesOfStatement } from '../syntax/declarations';
import { unwrap, type LocalScope, type Path } from '../syntax/tree';
import { STATEMENT_LAYER, type Edits } from '../transform/edits';

const STATEMENTS =
  /^(Expression|Return|If|For|ForIn|ForOf|While|DoWhile|Switch|Throw|Try|Break|Continue)Statement$|^VariableDeclaration$/;
const LISTS = /^(BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/;
const MAX_LOCALS = 100;

function declarationsOf({ path: { node } }: LocalScope): readonly (Node | null)[] {
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ consequent }) => consequent);
  if (node.type === 'BlockStatement' || node.type === 'StaticBlock') return node.body;
  if (node.type === 'ForStatement') return [node.init];
  return node.type === 'ForInStatement' || node.type === 'ForOfStatement' ? [node.left] : [];
}

/** Those that may be in their dead zone at an offset. */
const laterNames = (scope: LocalScope, offset: number): string[] =>
  declarationsOf(scope).flatMap((node) => {
    const isLexical =
      node?.type === 'ClassDeclaration' ||
      (node?.type === 'VariableDeclaration' && node.kind !== 'var');
    const isSkippable =
      scope.path.node.type === 'SwitchStatement' && !isInCaseOf(scope, node, offset);
    return isLexical && (node.end > offset || isSkippable) ? namesOfStatement(node) : [];
  });

function isInCaseOf(
  { path: { node: holder } }: LocalScope,
  node: Node | null,
  offset: number,
): boolean {
  const cases = holder.type === 'SwitchStatement' ? holder.cases : [];
  return cases.some(({ start, end }) => start <= node!.start && node!.end <= end && offset < end);
}

/** There `this` may have no value yet. */
function isInConstructor(callable: Path | undefined): boolean {
  while (callable?.node.type === 'ArrowFunctionExpression') callable = callable.callable;
  const holder = callable?.parent?.node;
  return holder?.type === 'MethodDefinition' && holder.kind === 'constructor';
}

export class Stops {
  readonly found: Stop[] = [];
  private readonly taken = new Set<number>();
  private readonly lines: LineIndex;
  private readonly written: Set<string>;
  private readonly mentions = new Map<Node, Set<string>>();

  constructor(
    source: string,
    /** Code that gives the runtime's `Stops`. */
    private readonly holder: string,
    private readonly sourceOf: (node: Node) => Node | undefined,
    /** Top-level names of which each instance of a component has its own. */
    private readonly instanceNames: readonly string[] = [],
  ) {
    this.lines = new LineIndex(source);
    this.written = wordsOf(source);
  }

  add(paths: readonly Path[], edits: Edits): void {
    for (const path of paths) {
      const { node, parent, key, isType } = path;
      const isBody = key === 'body' && parent?.node.type === 'ArrowFunctionExpression';
      const isExpression = isBody && node.type !== 'BlockStatement';
      const isInHead = key === 'init' || key === 'left' || parent?.node.type === 'LabeledStatement';
      const isStatement =
        STATEMENTS.test(node.type) && !isInHead && !('directive' in node && node.directive);
      const source = !isType && (isExpression || isStatement) && this.sourceOf(unwrap(node));
      const line = source && this.lines.lineAt(source.start);
      if (!source || !line || this.taken.has(line)) continue;
      this.taken.add(line);
      this.found.push([line, source.start]);

      const isOn = `${this.holder}.on?.[${line}]`;
      const hit = (locals: string): string =>
        `${this.holder}.at(${line},${source.start},{${locals}})`;
      const locals = this.localsOf(path, edits.text, !isExpression);
      if (isExpression) {
        edits.wrap(node, `(${isOn}&&${hit(locals)},`, ')', 0.6);
        continue;
      }
      // A function can be called before the variables around it have their values.
      const guard = path.callable?.callable
        ? `if(${isOn})try{${hit(locals)}}catch{${hit('')}}`
        : `${isOn}&&${hit(locals)};`;
      const whole = parent?.node.type === 'ExportNamedDeclaration' ? parent : path;
      const isListed = !whole.parent || LISTS.test(whole.parent.node.type);
      edits.wrap(
        whole.node,
        (isListed ? ';' : '{') + guard,
        isListed ? '' : '}',
        STATEMENT_LAYER + 0.35,
      );
    }
  }

  /** As the members of an object. `mayFail`: one in its dead zone does no harm. */
  private localsOf({ node, scope: first, callable }: Path, code: string, mayFail: boolean): string {
    const members = new Map<string, string | undefined>();
    const mentioned = callable && this.mentionsOf(callable.node, code);
    for (let scope = first; scope; scope = scope.parent) {
      const isOuter = !!callable && scope.path !== callable && scope.path.callable !== callable;
      const isGuarded = isOuter && mayFail && !!callable.callable;
      const later = isGuarded ? [] : laterNames(scope, node.start);
      // A class's own name has no value while its fields and keys are made.
      const isClass = scope.path.node.type.startsWith('Class');
      for (const name of scope.names) {
        const key = this.writtenName(name);
        const isThere = !isClass && !later.includes(name) && (!isOuter || mentioned!.has(name));
        if (key && !members.has(key)) members.set(key, isThere ? name : undefined);
      }
    }
    for (const name of this.instanceNames)
      if (mentioned?.has(name) && !members.has(name)) members.set(name, name);
    const self = mentioned?.has('this') && !isInConstructor(callable) ? ['this:this'] : [];
    return [...members]
      .flatMap(([key, name]) =>
        !name || key === 'this' ? [] : key === name ? key : `${key}:${name}`,
      )
      .slice(0, MAX_LOCALS)
      .concat(self)
      .join();
  }

  /** A tool may number a name that hides another. Nothing for one of its own making. */
  private writtenName(name: string): string | undefined {
    return [name, name.replace(/\d+$/, ''), name.replace(/^_|\d*$/g, '')].find((each) =>
      this.written.has(each),
    );
  }

  private mentionsOf(node: Node, code: string): Set<string> {
    if (!this.mentions.has(node))
      this.mentions.set(node, wordsOf(code.slice(node.start, node.end)));
    return this.mentions.get(node)!;
  }
}
