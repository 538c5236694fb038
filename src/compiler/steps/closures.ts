// Tags each function and class with whether it can hold state that nothing outside it can see.
// Live mode reads the tag from the function's text.
import type { Node } from 'oxc-parser';
import { closureTag } from '../../protocol/marks';
import { isVariable } from '../syntax/references';
import { isFunction, scopeOf, type AnyFunction, type Path } from '../syntax/tree';
import type { Edits } from '../transform/edits';

const isClass = (node: Node): node is Node & { type: 'ClassDeclaration' | 'ClassExpression' } =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

/** The callable that has the variable that this node uses: null at the top, nothing if it uses none. */
function homeOf(path: Path): Path | null | undefined {
  const { node } = path;
  const isOwnedByCall =
    node.type === 'ThisExpression' ||
    node.type === 'Super' ||
    (node.type === 'MetaProperty' && node.meta.name === 'new') ||
    (node.type === 'Identifier' && node.name === 'arguments');
  if (isOwnedByCall) {
    let { callable } = path;
    while (callable?.node.type === 'ArrowFunctionExpression') callable = callable.callable;
    return callable ?? null;
  }
  const scope = node.type === 'Identifier' && isVariable(path) && scopeOf(node.name, path.scope);
  if (!scope) return undefined;
  if (isFunction(scope.path.node)) return scope.path;
  // A top-level class is in plain sight under its name.
  if (scope.path.node.type === 'ClassDeclaration' && !scope.parent && !scope.path.callable)
    return undefined;
  return scope.path.callable ?? null;
}

/** A constructor and a field's initialiser are part of their class's own function. */
function functionOf(callable: Path): Node | undefined {
  const member = isFunction(callable.node) ? callable.parent : callable;
  const isConstructor =
    member?.node.type === 'MethodDefinition' && member.node.kind === 'constructor';
  return member === callable || isConstructor ? member?.parent?.parent?.node : callable.node;
}

function tagOffset({ params: [first], body, start }: AnyFunction): number {
  if (!first) return body?.start ?? start;
  // A lone parameter can be the arrow's first token, and a tag before it would be outside.
  return first.type === 'Identifier' ? first.end : first.start;
}

export function tagClosures(paths: readonly Path[], isDynamic: boolean, edits: Edits): void {
  const open = new Set<Node | undefined>();
  for (const path of paths) {
    const home = path.callable && homeOf(path);
    if (home === undefined) continue;
    for (let inner = path.callable; inner && inner !== home; inner = inner.callable) {
      open.add(functionOf(inner));
    }
  }
  for (const { node } of paths) {
    const isOpen = isDynamic || open.has(node);
    if (isFunction(node)) edits.insert(tagOffset(node), closureTag(isOpen ? 'open' : 'closed'));
    if (!isClass(node)) continue;
    const hidden = node.body.body.filter(
      (member) => member.type === 'PropertyDefinition' && member.key.type === 'PrivateIdentifier',
    );
    const hasStatic = hidden.some((member) => 'static' in member && member.static);
    const kind = isOpen || hasStatic ? 'open' : hidden.length ? 'private' : 'closed';
    edits.insert(node.start + 'class'.length, closureTag(kind));
  }
}
