// Puts in the values of `define`. The tools' own pass would also drop a statement that has no effect,
// and with it the value to show.
import type MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import { freeName, useOf } from '../syntax/references';
import type { Path } from '../syntax/tree';

function keyOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MetaProperty') return `${node.meta.name}.${node.property.name}`;
  if (node.type !== 'MemberExpression') return undefined;
  const { property, computed } = node;
  const name = computed
    ? 'value' in property && property.value
    : 'name' in property && property.name;
  return typeof name === 'string' ? `${keyOf(node.object)}.${name}` : undefined;
}

export const definesIn = (code: string, define: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(define).filter(([key]) => code.includes(key.split('.').at(-1)!)));

export function applyDefines(
  paths: readonly Path[],
  defines: ReadonlyMap<string, string>,
  declared: ReadonlySet<string>,
  code: MagicString,
): void {
  for (const root of paths) {
    const name = root.node.type === 'MetaProperty' ? 'import' : freeName(root);
    if (name === undefined || declared.has(name)) continue;
    let longest: Path | undefined;
    for (
      let path: Path | undefined = root;
      path;
      path = path.key === 'object' ? path.parent : undefined
    )
      if (defines.has(keyOf(path.node) ?? '')) longest = path;
    if (!longest || !/^(read|typeof)$/.test(useOf(longest)) || longest.key === 'local') continue;
    const { node, parent } = longest;
    const value = defines.get(keyOf(node)!)!;
    const key = parent?.node.type === 'Property' && parent.node.shorthand ? `${name}: ` : '';
    // A bracket at the start of a statement would continue the one before it.
    const bracketed = /^[\w$.]*[a-z_$]$/i.test(value) ? value : `(${value})`;
    const isFirst = bracketed !== value && startsListedStatement(longest);
    code.overwrite(node.start, node.end, `${isFirst ? ';' : ''}${key}${bracketed}`);
  }
}

function startsListedStatement(path: Path): boolean {
  let inner = path;
  while (inner.node.type !== 'ExpressionStatement' && inner.parent?.node.start === path.node.start)
    inner = inner.parent;
  const holder = inner.parent?.node.type ?? 'Program';
  return (
    inner.node.type === 'ExpressionStatement' &&
    /^(Program|BlockStatement|SwitchCase)$/.test(holder)
  );
}
