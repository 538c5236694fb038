// Follows objects through one statement, in no order, to find those that it may change.
import type { Node } from 'oxc-parser';
import { HARMLESS_GLOBALS } from '../../protocol/harmless-globals';
import { isVariable } from '../syntax/references';
import { isFunction, scopeOf, unwrap, type AnyFunction, type Path } from '../syntax/tree';
import { kindOfMethod } from './methods';
import { closureOf, membersOf, NOTHING, Objects, union, type Thing, type Things } from './objects';

type Call = Node & { type: 'CallExpression' | 'NewExpression' };
type Member = Node & { type: 'MemberExpression' };

const keyOf = (node: Member): string | undefined =>
  !node.computed && 'name' in node.property ? node.property.name : undefined;

/** Inside a class or a function expression, its name is a local that no assignment gives a value. */
function isOwnName({ parent }: Path, name: string): boolean {
  if (!parent) return false;
  const { node } = parent;
  const isNamed = /^(Class(Declaration|Expression)|FunctionExpression)$/.test(node.type);
  const id = isNamed && 'id' in node && node.id;
  return (!!id && 'name' in id && id.name === name) || isOwnName(parent, name);
}

export class Flow {
  readonly objects = new Objects();
  /** What the statement gives to top-level names. */
  readonly assigned = new Map<string, Set<Thing>>();
  private readonly locals = new Map<object, Map<string, Set<Thing>>>();
  private readonly returned = new Map<Node, Set<Thing>>();
  private readonly pathOf: Map<Node, Path>;
  private readonly children = new Map<Node, Node[]>();

  constructor(paths: readonly Path[]) {
    this.pathOf = new Map(paths.map((path) => [path.node, path]));
    for (const { node, parent, isType } of paths)
      if (parent && !isType && !this.children.get(parent.node)?.push(node))
        this.children.set(parent.node, [node]);
  }

  /** The objects that a node may give. */
  follow(given: Node | null | undefined): Things {
    if (!given) return NOTHING;
    const node = unwrap(given);
    const { objects } = this;
    if (isFunction(node)) {
      // Whoever calls it may give it anything, and gets what it returns.
      const results = this.enter(node, () => objects.anything);
      return objects.make(node, results);
    }
    switch (node.type) {
      case 'Identifier':
        return this.read(node);
      case 'ThisExpression':
      case 'Super':
        return this.isBeingMade(node) ? objects.make('this', objects.anything) : objects.anything;
      case 'MemberExpression':
        if (node.computed) this.follow(node.property);
        // `rows.forEach(Object.freeze)`
        if (
          this.globalOf(node.object) === 'Object' &&
          !/^(reads|copies)$/.test(kindOfMethod(keyOf(node) ?? '') ?? '')
        )
          objects.write(objects.anything, NOTHING);
        return membersOf(this.follow(node.object));
      case 'ArrayExpression':
      case 'ObjectExpression':
        return objects.make(node, this.followChildren(node));
      case 'SpreadElement': {
        const spread = this.follow(node.argument);
        const isOfObject = this.pathOf.get(node)?.parent?.node.type === 'ObjectExpression';
        return isOfObject ? membersOf(spread) : this.itemsOf(spread, node);
      }
      case 'SequenceExpression':
        return node.expressions.map((each) => this.follow(each)).at(-1)!;
      case 'ConditionalExpression':
        this.follow(node.test);
        return union(this.follow(node.consequent), this.follow(node.alternate));
      case 'VariableDeclarator':
        this.assign(node.id, this.follow(node.init));
        return NOTHING;
      case 'AssignmentExpression': {
        const value = this.follow(node.right);
        const keepsObjects = /^(\?\?|\|\||&&)?=$/.test(node.operator);
        this.assign(node.left, keepsObjects ? value : NOTHING);
        if (node.operator === '=') return value;
        return keepsObjects ? union(value, this.follow(node.left)) : NOTHING;
      }
      case 'UpdateExpression':
        this.assign(node.argument, NOTHING);
        return NOTHING;
      case 'UnaryExpression':
      case 'BinaryExpression':
      case 'TemplateLiteral':
        if ('operator' in node && node.operator === 'delete') this.assign(node.argument, NOTHING);
        this.followChildren(node);
        return NOTHING;
      case 'ForOfStatement':
      case 'ForInStatement': {
        const { left } = node;
        const items = this.itemsOf(this.follow(node.right), node);
        const target = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
        this.assign(target, node.type === 'ForOfStatement' ? items : NOTHING);
        return this.follow(node.body);
      }
      case 'CatchClause':
        if (node.param) this.assign(node.param, objects.anything);
        return this.follow(node.body);
      case 'ReturnStatement': {
        const owner = this.pathOf.get(node)?.callable?.node ?? node;
        objects.add(setAt(this.returned, owner), this.follow(node.argument));
        return NOTHING;
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.call(node);
      case 'TaggedTemplateExpression':
        objects.pass(this.followChildren(node.quasi));
        this.follow(node.tag);
        return objects.anything;
      case 'YieldExpression':
      case 'ImportExpression':
      case 'WithStatement':
        objects.write(objects.anything, this.followChildren(node));
        return objects.anything;
      default:
        return this.followChildren(node);
    }
  }

  private followChildren(node: Node): Things {
    return union(...(this.children.get(node) ?? []).map((child) => this.follow(child)));
  }

  /** A Map gives its members in pairs. */
  private itemsOf(things: Things, by: Node): Things {
    const members = membersOf(things);
    return union(members, this.objects.make(by, members));
  }

  private globalOf(given: Node): string | undefined {
    const node = unwrap(given);
    const isGlobal =
      node.type === 'Identifier' && !scopeOf(node.name, this.pathOf.get(node)?.scope);
    return isGlobal && HARMLESS_GLOBALS.test(node.name) ? node.name : undefined;
  }

  private isBeingMade(node: Node): boolean {
    const member = this.pathOf.get(node)?.callable?.parent;
    const owner = member?.parent?.parent?.node;
    const isConstructor =
      member?.node.type === 'MethodDefinition' && member.node.kind === 'constructor';
    return isConstructor && !!owner && 'superClass' in owner && !owner.superClass;
  }

  private variable(node: Node & { type: 'Identifier' }): Set<Thing> | undefined {
    const scope = scopeOf(node.name, this.pathOf.get(node)?.scope);
    if (!scope) return undefined;
    if (!this.locals.has(scope)) this.locals.set(scope, new Map());
    return setAt(this.locals.get(scope)!, node.name);
  }

  private read(node: Node & { type: 'Identifier' }): Things {
    const path = this.pathOf.get(node);
    if (!path || !isVariable(path) || /^(undefined|NaN|Infinity)$/.test(node.name)) return NOTHING;
    if (node.name === 'arguments' || isOwnName(path, node.name)) return this.objects.anything;
    if (node.name === 'eval') this.objects.write(this.objects.anything, NOTHING);
    if (this.globalOf(node)) return NOTHING;
    return (
      this.variable(node) ??
      union(this.objects.behind(node.name), this.assigned.get(node.name) ?? NOTHING)
    );
  }

  private assign(given: Node | null, value: Things): void {
    if (!given) return;
    const node = unwrap(given);
    const { objects } = this;
    switch (node.type) {
      case 'Identifier':
        return objects.add(this.variable(node) ?? setAt(this.assigned, node.name), value);
      case 'ChainExpression':
        return this.assign(node.expression, value);
      case 'MemberExpression':
        if (node.computed) this.follow(node.property);
        return objects.write(this.follow(node.object), value);
      case 'AssignmentPattern':
        return this.assign(node.left, union(value, this.follow(node.right)));
      case 'RestElement':
        return this.assign(node.argument, objects.make(node, value));
      case 'ArrayPattern':
        return node.elements.forEach((each) => this.assign(each, this.itemsOf(value, node)));
      case 'ObjectPattern':
        return node.properties.forEach((each) => {
          if (each.type === 'Property' && each.computed) this.follow(each.key);
          this.assign(each.type === 'Property' ? each.value : each, membersOf(value));
        });
      default:
        return objects.write(objects.anything, value);
    }
  }

  /** Gives what it returns. */
  private enter(node: AnyFunction, argumentAt: (index: number) => Things): Things {
    node.params.forEach((parameter, index) =>
      this.assign(
        parameter,
        parameter.type === 'RestElement' ? this.objects.anything : argumentAt(index),
      ),
    );
    const value = this.follow(node.body);
    const results = setAt(this.returned, node);
    if (node.body?.type !== 'BlockStatement') this.objects.add(results, value);
    return results;
  }

  private call(node: Call): Things {
    const { objects } = this;
    const callee = unwrap(node.callee);
    const member = callee.type === 'MemberExpression' ? callee : undefined;
    const global = this.globalOf(member?.object ?? callee);
    const name = member && keyOf(member);
    const kind = member
      ? name === undefined
        ? 'dangerous'
        : kindOfMethod(name)
      : global && 'copies';
    if (member?.computed) this.follow(member.property);
    const receiver = this.follow(member?.object ?? callee);
    const args = node.arguments.map(unwrap);
    if (global === 'Object' && name === 'assign') {
      const [target = NOTHING, ...sources] = args.map((each) => this.follow(each));
      objects.write(
        args[0]?.type === 'SpreadElement' ? objects.anything : target,
        membersOf(union(...sources)),
      );
      return target;
    }
    if (!kind || kind === 'dangerous') {
      const given = union(...args.map((each) => this.follow(each)));
      objects.pass(member ? union(receiver, given) : given);
      if (kind) objects.write(objects.anything, NOTHING);
      return objects.anything;
    }

    const values = args.map((each) => (isFunction(each) ? NOTHING : this.follow(each)));
    const given = union(...values);
    const items = global ? this.itemsOf(given, callee) : membersOf(receiver);
    const results = setAt(this.returned, node);
    const total = kind === 'reduces' ? union(results, values[1] ?? items) : undefined;
    const argumentAt = (index: number): Things =>
      total
        ? ([total, items][index] ?? receiver)
        : index && name !== 'sort'
          ? union(items, receiver)
          : items;
    for (const each of args)
      if (isFunction(each)) objects.add(results, this.enter(each, argumentAt));
    // A callback that is not written here may give anything, and the method may be a package's.
    const [first] = args;
    if (kind !== 'changes' && first && !isFunction(first) && !global && values[0]!.size)
      objects.add(results, objects.anything);
    if (global && args[1] && values[1]!.size) objects.add(results, objects.anything);
    if (!global && kind !== 'changes')
      for (const each of closureOf(given)) objects.passed.add(each);

    if (kind === 'changes')
      objects.write(receiver, union(given, name!.startsWith('get') ? results : NOTHING));
    if (kind === 'changes') {
      if (/^(sort|reverse|fill|copyWithin|set|add)$/.test(name!)) return receiver;
      return name === 'splice'
        ? objects.make(node, items)
        : name === 'push'
          ? NOTHING
          : membersOf(receiver);
    }
    if (kind === 'picks') return items;
    if (kind === 'reads') return NOTHING;
    if (total) return total;
    const copy = objects.make(node, closureOf(union(items, given, results)));
    return objects.make(node, copy);
  }
}

function setAt<Key>(sets: Map<Key, Set<Thing>>, key: Key): Set<Thing> {
  if (!sets.has(key)) sets.set(key, new Set());
  return sets.get(key)!;
}
