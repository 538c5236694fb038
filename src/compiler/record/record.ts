// Has a statement's code tell the recorder of each call, statement and value.
import type { Node } from 'oxc-parser';
import type { RecordSite } from '../../protocol/recording';
import {
  arrayDeclaratorStartingWith,
  bindingOf,
  isAnonymous,
  keepStatementApart,
  mustHaveNoBrackets,
} from '../names/bind-names';
import { isValue } from '../probes/live-comments';
import { cutsChain, quoted } from '../probes/watches';
import { namesOfPattern } from '../syntax/declarations';
import { isQuotable } from '../syntax/references';
import {
  isFunction,
  isLocal,
  isLoop,
  scopeOf,
  unwrap,
  withWrappers,
  type AnyFunction,
  type Path,
} from '../syntax/tree';
import { BODY_LAYER, STATEMENT_LAYER, type Edits } from '../transform/edits';
import { fitsInBlock, nameOfFunction, steadyArguments } from './functions';
import { aliasOf, BASE, CALL, OUTER, PASS, RECORDER, VALUE } from './names';

type Details = Pick<RecordSite, 'name' | 'role' | 'isRead' | 'isArgument'>;

const AWAY = `,${OUTER},${OUTER}=0)`;

/** Whether a value is what a method is then called on, as `a.b` is in `a.b.c()`. */
function isReceiver(path: Path): boolean {
  let inner = withWrappers(path);
  if (inner.key !== 'object') return false;
  while (inner.parent && (inner.key === 'object' || inner.key === 'callee')) {
    inner = withWrappers(inner.parent);
    if (inner.node.type === 'NewExpression') return false;
  }
  return !isQuotable(inner) && inner.parent?.node.type !== 'ChainExpression';
}

function roleOf(path: Path): Details {
  const { key, parent } = withWrappers(path);
  const holder = parent?.node;
  switch (holder?.type) {
    case 'ReturnStatement':
      return { role: 'result' };
    case 'ArrowFunctionExpression':
      return key === 'body' ? { role: 'result' } : {};
    case 'VariableDeclarator':
      return holder.id.type === 'Identifier' && !isAnonymous(path.node)
        ? { role: 'shown', name: holder.id.name }
        : {};
    case 'ConditionalExpression':
      return key === 'test' ? {} : { role: 'branch' };
    case 'LogicalExpression':
      return key === 'right' ? { role: 'branch' } : {};
    default:
      return /^(Expression|If|While|DoWhile|Switch)Statement$/.test(holder?.type ?? '')
        ? { role: 'shown' }
        : {};
  }
}

class Recording {
  readonly sites: RecordSite[] = [];
  readonly aliases = new Set<string>();
  /** The site of each function that is recorded. The top level's is the first. */
  private readonly owners = new Map<Path | undefined, number>();

  constructor(
    private readonly edits: Edits,
    /** The arrows that have been given a block for a body. */
    private readonly blocks: ReadonlySet<Node>,
    private readonly sourceOf: (node: Node) => Node | undefined,
    private readonly isSteady: (path: Path) => boolean,
  ) {}

  begin(source: Node): void {
    this.owners.set(undefined, 0);
    this.sites.push({
      kind: 'top',
      start: source.start,
      end: source.end,
      owner: 0,
      name: '(top level)',
    });
  }

  visit(path: Path, source: Node): void {
    const { node } = path;
    if (isFunction(node)) this.enterFunction(node, path, source);
    if (!this.isInBody(path)) return;
    if (node.type === 'CatchClause' && node.param?.type === 'Identifier') {
      const caught = this.value(
        { ...path, scope: { names: [node.param.name], parent: path.scope, path } },
        source.type === 'CatchClause' ? (source.param ?? source) : source,
        node.param.name,
        { role: 'shown', name: node.param.name },
      );
      this.edits.insert(node.body.start + 1, `${RECORDER}.caught(${node.param.name});${caught};`);
    }
    if (node.type === 'VariableDeclarator') this.declare(path, node, source);
    else if (isLoop(node)) this.iterate(path, node, source);
    if (/Statement$|^(Variable|Class)Declaration$/.test(node.type))
      this.passStatement(path, source);
    else if (isValue(path)) this.passValue(path, source);
  }

  /** Parameters and class fields run before a call has its number, or apart from it. */
  private isInBody(path: Path): boolean {
    const { callable } = path;
    if (!this.owners.has(callable)) return false;
    return !callable || path.node.start >= ((callable.node as AnyFunction).body?.start ?? Infinity);
  }

  private site(
    path: Path,
    kind: RecordSite['kind'],
    { start, end }: Node,
    details?: Details,
  ): string {
    const owner = this.owners.get(path.callable) ?? 0;
    const scope = details?.name === undefined ? undefined : scopeOf(details.name, path.scope);
    const declarer = scope && this.sourceOf(scope.path.node);
    const within = declarer && { start: declarer.start, end: declarer.end };
    return `${BASE}+${this.sites.push({ kind, start, end, owner, within, ...details }) - 1}`;
  }

  private value(path: Path, source: Node, code: string, details: Details): string {
    return `${VALUE}(${this.site(path, 'value', source, details)},${CALL},${code})`;
  }

  private variables(path: Path, pattern: Node | null, source: Node, role?: 'shown'): string[] {
    return namesOfPattern(pattern).map((name) => {
      const isOwn = isLocal(name, path.scope) || path.node.type === 'VariableDeclarator';
      return this.value(path, source, isOwn ? name : `${bindingOf(name)}.current()`, {
        name,
        role,
      });
    });
  }

  private enterFunction(node: AnyFunction, path: Path, source: Node): void {
    const { body } = node;
    if (!body || !fitsInBlock(node) || !isFunction(source)) return;
    const owner = this.sites.length;
    this.owners.set(path, owner);
    this.sites.push({
      kind: 'function',
      start: source.start,
      end: source.end,
      owner,
      name: nameOfFunction(path),
    });
    const inside = { ...path, callable: path };
    // TypeScript's `this` parameter is in the source alone.
    const written = source.params.slice(source.params.length - node.params.length);
    const parameters = (node.params as Node[]).flatMap((parameter, index) => {
      const at = written[index] ?? source;
      const names = namesOfPattern(parameter);
      const target =
        parameter.type === 'AssignmentPattern'
          ? parameter.left
          : parameter.type === 'RestElement'
            ? parameter.argument
            : parameter;
      if (target.type === 'Identifier')
        return [this.value(inside, at, target.name, { name: target.name, role: 'argument' })];
      const rebuilt = target.type === 'ArrayPattern' ? `[${names.join()}]` : `{${names.join()}}`;
      const whole = node.type === 'ArrowFunctionExpression' ? rebuilt : `arguments[${index}]`;
      return [
        this.value(inside, at, whole, { role: 'argument' }),
        ...names.map((name) => this.value(inside, at, name, { name })),
      ];
    });
    const opening = `var ${OUTER}=${RECORDER}.current(),${CALL}=${RECORDER}.enter(${BASE}+${owner});try{${parameters.join()};`;
    const closing = `}catch(${OUTER}e){${RECORDER}.fail(${CALL},${OUTER}e);throw ${OUTER}e}finally{${RECORDER}.leave(${CALL},${OUTER})}`;
    if (body.type === 'BlockStatement') {
      const directive = body.body.findLast((each) => 'directive' in each && each.directive);
      this.edits.insert(directive?.end ?? body.start + 1, `;${opening}`);
      this.edits.insert(body.end - 1, closing);
    } else {
      const statement = `${PASS}(${this.site(inside, 'statement', source.body ?? source)},${CALL});`;
      const returns = this.blocks.has(node) ? '' : 'return ';
      this.edits.wrap(body, `{${opening}${statement}${returns}`, `${closing}}`, BODY_LAYER + 0.5);
    }
  }

  private declare(path: Path, node: Node & { type: 'VariableDeclarator' }, source: Node): void {
    if (
      path.parent?.key === 'left' ||
      (node.id.type === 'Identifier' && node.init && !isAnonymous(node.init))
    )
      return;
    if (
      !node.init &&
      path.parent?.node.type === 'VariableDeclaration' &&
      path.parent.node.kind === 'var'
    )
      return;
    const values = this.variables(
      path,
      node.id,
      source,
      node.id.type === 'Identifier' ? undefined : 'shown',
    );
    if (values.length) this.edits.wrap(node, '', `,{}=[${values.join()}]`, 0.7);
  }

  private iterate(path: Path, node: Node & { body: Node }, source: Node): void {
    const left = 'left' in node ? (node.left as Node) : undefined;
    const pattern =
      left?.type === 'VariableDeclaration' ? (left.declarations[0]?.id ?? null) : (left ?? null);
    const scope = {
      names:
        left?.type === 'VariableDeclaration' && left.kind !== 'var' ? namesOfPattern(pattern) : [],
      parent: path.scope,
      path,
    };
    const pass = `${PASS}(${this.site(path, 'iteration', source)},${CALL})`;
    const values = this.variables(
      { ...path, scope },
      pattern,
      'left' in source ? (source.left as Node) : source,
      'shown',
    );
    const awaits = node.type === 'ForOfStatement' && node.await;
    // Between its turns, a `for await` lets other code run, which is none of this call's.
    const [open, close] = awaits ? ['try{', `}finally{${RECORDER}.away(0${AWAY}}`] : ['', ''];
    this.edits.wrap(
      node.body,
      `{${[pass, ...values].join()};${open}`,
      `${close}}`,
      STATEMENT_LAYER + 0.45,
    );
    if (awaits) this.edits.wrap(node.right, `${RECORDER}.away(`, AWAY, 0.6);
  }

  private passStatement(path: Path, source: Node): void {
    const { node, parent, key } = path;
    const isSkipped =
      /^(Block|Empty)Statement$/.test(node.type) || ('directive' in node && node.directive);
    if (
      !parent ||
      isSkipped ||
      key === 'init' ||
      key === 'left' ||
      /^(Labeled|Export)/.test(parent.node.type)
    )
      return;
    const [open, close] = /^(BlockStatement|StaticBlock|SwitchCase)$/.test(parent.node.type)
      ? [';', '']
      : ['{', '}'];
    this.edits.wrap(
      node,
      `${open}${PASS}(${this.site(path, 'statement', source)},${CALL});`,
      close,
      STATEMENT_LAYER + 0.35,
    );
  }

  private suspend(node: Node & { type: 'AwaitExpression' | 'YieldExpression' }): void {
    if (node.argument) this.edits.wrap(node.argument, `${RECORDER}.away((`, `)${AWAY}`, 0.6);
    else this.edits.wrap(node, '', ` ${RECORDER}.away(void 0${AWAY}`, -0.7);
    // A generator goes back to whoever resumed it.
    if (node.type === 'YieldExpression')
      this.edits.wrap(node, `${RECORDER}.first((`, `),${OUTER}=${RECORDER}.current())`, -0.6);
  }

  private passValue(path: Path, source: Node): void {
    const { node } = path;
    const { key, parent } = withWrappers(path);
    const holder = parent?.node;
    if (node.type === 'AwaitExpression' || node.type === 'YieldExpression') this.suspend(node);
    const details = roleOf(path);
    if (holder && 'directive' in holder && holder.directive) return;
    const isConstant =
      node.type === 'Literal' || isFunction(node) || node.type === 'ClassExpression';
    const isBare =
      key === 'callee' ||
      key === 'tag' ||
      key === 'superClass' ||
      (holder?.type === 'Property' && holder.shorthand);
    const isOperand =
      holder?.type === 'ChainExpression' ||
      (holder?.type === 'UnaryExpression' && holder.operator === 'delete');
    if (
      (isConstant && !details.role) ||
      (isBare && node.type !== 'CallExpression') ||
      isOperand ||
      cutsChain(path)
    )
      return;
    const isQuoted = isQuotable(path);
    if (
      (isQuoted && !isReceiver(path)) ||
      isBare ||
      mustHaveNoBrackets(path) ||
      arrayDeclaratorStartingWith(path)
    )
      return;

    const target =
      node.type === 'AssignmentExpression'
        ? unwrap(node.left)
        : node.type === 'UpdateExpression'
          ? unwrap(node.argument)
          : node;
    // What is written is recorded apart where it is not the expression's value, or has another name.
    const isAfter =
      (node.type === 'UpdateExpression' && !node.prefix) ||
      target.type.endsWith('Pattern') ||
      (target !== node && !!details.name);
    const showsWritten = details.role === 'shown' && !details.name;
    const written = isAfter
      ? this.variables(path, target, source, showsWritten ? 'shown' : undefined)
      : [];
    const isVariable =
      target.type === 'Identifier' && !/^(undefined|NaN|Infinity)$/.test(target.name);
    if (!isAfter && isVariable && !details.name)
      Object.assign(details, { name: target.name, isRead: target === node });
    if (node.type === 'ThisExpression') details.name ??= 'this';
    if (this.isSteady(path)) details.isArgument = true;
    const shown = written.length && showsWritten ? {} : details;
    const callee = isQuoted ? aliasOf(quoted(node, this.edits.text)) : VALUE;
    if (isQuoted) this.aliases.add(callee);
    const opening = `${callee}(${this.site(path, 'value', source, shown)},${CALL},(`;
    keepStatementApart(path, this.edits);
    if (written.length)
      this.edits.wrap(node, `${RECORDER}.first(${opening}`, `)),${written.join()})`, -0.5);
    else if (details.isArgument)
      this.edits.wrap(
        node,
        `(typeof ${details.name}==='number'?${details.name}:${opening}`,
        ')))',
        -0.5,
      );
    else this.edits.wrap(node, opening, '))', -0.5);
  }
}

/** Gives the sites, and the declarations that the step's function must start with. */
export function addRecording(
  paths: readonly Path[],
  sourceOf: (node: Node) => Node | undefined,
  blocks: ReadonlySet<Node>,
  edits: Edits,
): { sites: RecordSite[]; prologue: string } | undefined {
  const top = paths.map(({ node }) => sourceOf(node)).find(Boolean);
  if (!top) return undefined;
  const recording = new Recording(edits, blocks, sourceOf, steadyArguments(paths));
  recording.begin(top);
  for (const path of paths) {
    const source =
      path.node.type === 'ParenthesizedExpression'
        ? undefined
        : (sourceOf(path.node) ??
          (path.node.type === 'CatchClause' && path.node.param
            ? sourceOf(path.node.param)
            : undefined));
    if (source) recording.visit(path, source);
  }
  const aliases = [...recording.aliases].map((alias) => `${alias}=${VALUE}`).join();
  return { sites: recording.sites, prologue: aliases && `var ${aliases};` };
}
