import type { Node } from 'oxc-parser';
import type { Dialect } from '../../protocol/code';
import type { PropertyPath } from '../../protocol/compiler-messages';
import { isProblem, parse } from '../syntax/parse';
import { freeName } from '../syntax/references';
import { pathsOf, unwrap, type Path } from '../syntax/tree';

function keyOf(member: Node & { type: 'MemberExpression' }): string | undefined {
  const { property, computed } = member;
  if (!computed) return property.type === 'Identifier' ? property.name : undefined;
  const isPlain = property.type === 'Literal' && /^(string|number)$/.test(typeof property.value);
  return isPlain ? String(property.value) : undefined;
}

/** The name of a top-level function, class, enum or import, where it is declared. */
function isDeclaredName({ key, parent, callable }: Path): boolean {
  if (key === 'local') return !!parent?.node.type.startsWith('Import');
  if (key !== 'id' || !parent?.node.type.endsWith('Declaration')) return false;
  const holder = parent.parent;
  return (
    (!callable || callable === parent) &&
    (!holder || (!holder.parent && 'declaration' in holder.node))
  );
}

/** The property path that ends at `offset`, unless it starts from a local or from a call. */
export function pathAt(text: string, dialect: Dialect, offset: number): PropertyPath | undefined {
  const parsed = parse(text, dialect.language);
  if (isProblem(parsed)) return undefined;
  const paths = parsed.program().body.flatMap((node) => pathsOf(node, false));
  const here = paths.findLast(
    ({ node }) =>
      /Identifier$|^Literal$/.test(node.type) && node.start <= offset && offset < node.end,
  );
  if (!here || here.isType) return undefined;
  if (here.node.type === 'Identifier' && isDeclaredName(here)) {
    const { name, start } = here.node;
    return { name, keys: [], start, end: start + name.length };
  }

  const isProperty = here.key === 'property' && freeName(here) === undefined;
  const whole = isProperty && here.parent ? here.parent.node : here.node;
  const keys: string[] = [];
  let node = whole;
  while (node.type === 'MemberExpression' || node.type === 'ChainExpression') {
    if (node.type === 'MemberExpression') {
      const key = keyOf(node);
      if (key === undefined) return undefined;
      keys.unshift(key);
    }
    node = unwrap(node.type === 'MemberExpression' ? node.object : node.expression);
  }
  const root = paths.find((path) => path.node === node);
  const name = root && freeName(root);
  if (!root || name === undefined) return undefined;
  for (let path = root; path.parent; path = path.parent) {
    if (path.parent.node.type === 'WithStatement' && path.key === 'body') return undefined;
  }
  const end = keys.length ? whole.end : whole.start + name.length;
  return offset < end ? { name, keys, start: whole.start, end } : undefined;
}

export function localsAt(text: string, dialect: Dialect, offset: number): string[] {
  const parsed = parse(text, dialect.language);
  const paths = isProblem(parsed)
    ? []
    : parsed.program().body.flatMap((node) => pathsOf(node, false));
  const here = paths.findLast(({ node }) => node.start <= offset && offset < node.end);
  if (!here || isDeclaredName(here)) return [];
  const names: string[] = [];
  // A top-level class sees itself under its own name, which is no other variable.
  const topClass = paths.find(
    ({ node, scope }) => node.type === 'ClassBody' && scope && !scope.parent && node.start < offset,
  );
  for (let { scope } = here; scope && scope !== topClass?.scope; scope = scope.parent) {
    names.push(...scope.names);
  }
  return names;
}
