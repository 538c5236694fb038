// Walks a syntax tree with its scopes. It keeps its own stack, as a long chain of `+` is a deep tree.
import type { ArrowFunctionExpression, Function as FunctionNode, Node } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { namesOfScope } from './declarations';

export type AnyFunction = FunctionNode | ArrowFunctionExpression;

/** The names that one construct declares. A file's top level is no LocalScope. */
export interface LocalScope {
  names: readonly string[];
  parent: LocalScope | undefined;
  /** The construct itself. */
  path: Path;
}

/** A node, and where it stands. */
export interface Path<Kind extends Node = Node> {
  node: Kind;
  parent: Path | undefined;
  /** The field of its parent that holds it. */
  key: string;
  scope: LocalScope | undefined;
  /** The nearest function or class field around it: what must be called for it to run. */
  callable: Path | undefined;
  isStrict: boolean;
  isType: boolean;
}

const TYPE_FIELDS = new Set([
  'typeAnnotation',
  'typeParameters',
  'typeArguments',
  'superTypeArguments',
  'returnType',
  'implements',
]);

const TYPE_NODES = new Set([
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSDeclareFunction',
  'TSIndexSignature',
  'TSAbstractMethodDefinition',
  'TSAbstractPropertyDefinition',
  'TSAbstractAccessorProperty',
  'TSNamespaceExportDeclaration',
]);

const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
]);

const LOOPS = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;

export const isLoop = (node: Node): node is Node & { body: Node } => LOOPS.test(node.type);

export const isFunction = (node: Node): node is AnyFunction =>
  node.type === 'ArrowFunctionExpression' ||
  node.type === 'FunctionDeclaration' ||
  node.type === 'FunctionExpression';

/** Parentheses and casts, which leave a value as it is. */
export const isWrapper = (node: Node): node is Node & { expression: Node } =>
  WRAPPERS.has(node.type);

export function unwrap(node: Node): Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** The outermost wrapper around a path, or the path itself. */
export function withWrappers(path: Path): Path {
  while (path.parent && isWrapper(path.parent.node)) path = path.parent;
  return path;
}

export function isTypeOnly(node: Node): boolean {
  if (TYPE_NODES.has(node.type) || ('declare' in node && node.declare)) return true;
  if ('importKind' in node) return node.importKind === 'type';
  if (node.type === 'MethodDefinition') return node.value.body === null;
  if ('declaration' in node && node.declaration) return isTypeOnly(node.declaration);
  return 'exportKind' in node && node.exportKind === 'type';
}

export function scopeOf(name: string, scope: LocalScope | undefined): LocalScope | undefined {
  while (scope && !scope.names.includes(name)) scope = scope.parent;
  return scope;
}

export const isLocal = (name: string, scope: LocalScope | undefined): boolean =>
  !!scopeOf(name, scope);

/** The nodes that are there whatever the types and the brackets. */
export const isEssential = ({ node, isType }: Path): boolean => !isType && !isWrapper(node);

export const isSeparator = (node: Node): boolean =>
  node.type === 'ExpressionStatement' &&
  node.expression.type === 'Identifier' &&
  node.expression.name === SIGIL;

export const hasUseStrict = (body: readonly Node[]): boolean =>
  body.some((node) => 'directive' in node && node.directive === 'use strict');

function makesStrict(node: Node): boolean {
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') return true;
  return isFunction(node) && node.body?.type === 'BlockStatement' && hasUseStrict(node.body.body);
}

function pushChildren(path: Path, stack: Path[]): void {
  const { node } = path;
  const isStrict = path.isStrict || makesStrict(node);
  const isBody = path.key === 'body' && !!path.parent && isFunction(path.parent.node);
  const names = namesOfScope(node, { isBody, isStrict });
  const inner = names?.length ? { names, parent: path.scope, path } : path.scope;
  const fields = node as unknown as Record<string, unknown>;
  const first = stack.length;
  for (const key in fields) {
    const value = fields[key];
    if (typeof value !== 'object' || value === null) continue;
    const isField = key === 'value' && /^(PropertyDefinition|AccessorProperty)$/.test(node.type);
    const callable = isFunction(node) || isField ? path : path.callable;
    const scope = key === 'discriminant' || key === 'decorators' ? path.scope : inner;
    const inType = path.isType || TYPE_FIELDS.has(key);
    for (const child of (Array.isArray(value) ? value : [value]) as (Node | null)[]) {
      if (typeof child?.type !== 'string') continue;
      const isType = inType || isTypeOnly(child);
      stack.push({ node: child, parent: path, key, scope, callable, isStrict, isType });
    }
  }
  for (let low = first, high = stack.length - 1; low < high; low++, high--) {
    [stack[low], stack[high]] = [stack[high]!, stack[low]!];
  }
}

/** Every node of a top-level statement, parents before children. */
export function pathsOf(statement: Node, isStrict: boolean, scope?: LocalScope): Path[] {
  const paths: Path[] = [];
  const stack: Path[] = [
    {
      node: statement,
      parent: undefined,
      key: 'body',
      scope,
      callable: undefined,
      isStrict,
      isType: isTypeOnly(statement),
    },
  ];
  for (let path = stack.pop(); path; path = stack.pop()) {
    paths.push(path);
    pushChildren(path, stack);
  }
  return paths;
}
