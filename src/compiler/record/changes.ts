// Has code tell the recorder of each property that it assigns or deletes, and each field that it defines.
import type { MemberExpression, Node, PropertyDefinition } from 'oxc-parser';
import { bindingOf, isAnonymous, keepStatementApart } from '../names/bind-names';
import { unicodeEscape } from '../../protocol/source-text';
import { freeName } from '../syntax/references';
import { unwrap, type Path } from '../syntax/tree';
import { CALL, HELD, RECORDER } from './names';
import type { SiteTable } from './site-table';
import { VALUE_LAYER } from './values';

/** It stands inside a mark, which a comment's end or a line break would cut. */
export const literalOf = (value: string | number): string =>
  JSON.stringify(value).replace(/[*<«\u2028\u2029]/g, unicodeEscape);

/** Code that reads a name or `this` once more, to no effect. */
export function readAgain(given: Node, path: Path): string | undefined {
  const node = unwrap(given);
  if (node.type === 'ThisExpression') return 'this';
  if (node.type !== 'Identifier') return undefined;
  const isFree = freeName({ ...path, node, parent: path, key: 'object' });
  const binding = bindingOf(node.name);
  return isFree ? `(${binding}.value??${binding}.probe())` : node.name;
}

/** Code for a key that is written out. */
export function constantKey(key: Node, isComputed: boolean): string | undefined {
  if (!isComputed && key.type === 'Identifier') return literalOf(key.name);
  const value = key.type === 'Literal' && key.value;
  return typeof value === 'string' || typeof value === 'number' ? literalOf(value) : undefined;
}

function membersIn(given: Node | null): MemberExpression[] {
  const node = given && unwrap(given);
  switch (node?.type) {
    case 'MemberExpression':
      return node.object.type === 'Super' ? [] : [node];
    case 'ObjectPattern':
      return (node.properties as Node[]).flatMap(membersIn);
    case 'ArrayPattern':
      return (node.elements as (Node | null)[]).flatMap(membersIn);
    case 'Property':
      return membersIn(node.value);
    case 'AssignmentPattern':
      return isAnonymous(node.right) ? [] : membersIn(node.left);
    case 'RestElement':
      return membersIn(node.argument);
    default:
      return [];
  }
}

function targetOf(node: Node): Node | null {
  if (node.type === 'AssignmentExpression') return node.left;
  const isDelete = node.type === 'UnaryExpression' && node.operator === 'delete';
  return isDelete || node.type === 'UpdateExpression' ? node.argument : null;
}

/** To read a private accessor would run it. */
function isPrivateField(name: string, path: Path): boolean {
  for (let inner: Path | undefined = path; inner; inner = inner.parent) {
    const members = inner.node.type === 'ClassBody' ? inner.node.body : [];
    const member = members.find(
      (each) => 'key' in each && each.key.type === 'PrivateIdentifier' && each.key.name === name,
    );
    if (member) return member.type === 'PropertyDefinition';
  }
  return false;
}

export const writesMember = (node: Node): boolean => membersIn(targetOf(node)).length > 0;

/** The recorder reads the property afterwards, so setters and frozen objects need no rule here. */
export function recordWrites(table: SiteTable, path: Path): void {
  const { node } = path;
  const { edits } = table;
  // Stacks name a function after all of what it is assigned to, unless that has brackets.
  const namesFunction = node.type === 'AssignmentExpression' && isAnonymous(node.right);
  const keep = (inner: Node, mayWrap: boolean): string | undefined => {
    if (!mayWrap) return readAgain(inner, path);
    const [name] = table.temporaries(path, 1);
    edits.wrap(inner, `(${name}=(`, '))', 0.2);
    return name;
  };
  const told = membersIn(targetOf(node)).flatMap(({ object, property, computed }) => {
    const isPrivate = property.type === 'PrivateIdentifier';
    if (isPrivate && !isPrivateField(property.name, path)) return [];
    const holder = keep(object, !namesFunction && object.type !== 'ThisExpression');
    const key = isPrivate
      ? `"#${property.name}",${holder}.#${property.name}`
      : (constantKey(property, computed) ?? keep(property, true));
    if (!holder) return [];
    const site = table.add(path, 'change', table.sourceNear(path));
    return `${CALL}&&${RECORDER}.${isPrivate ? 'wrotePrivate' : 'wrote'}(${site},${CALL},${holder},${key})`;
  });
  if (!told.length) return;
  keepStatementApart(path, edits);
  const [opening, closing] = namesFunction
    ? [`${RECORDER}.first(`, ')']
    : [`(${HELD}=`, `,${HELD})`];
  edits.wrap(node, `${opening}(`, `),${told.join()}${closing}`, VALUE_LAYER - 0.05);
}

/** Nothing else can read a private field. And a derived class adds its fields to an object that has been seen. */
export function recordField({ edits }: SiteTable, path: Path, node: PropertyDefinition): void {
  const { key, value, computed, typeAnnotation } = node;
  const declared = path.parent!.parent!.node;
  const isDerived = 'superClass' in declared && !!declared.superClass && !node.static;
  const isPrivate = key.type === 'PrivateIdentifier';
  const name = isPrivate ? `"#${key.name}"` : isDerived && constantKey(key, computed);
  if (!name) return;
  const opening = `${RECORDER}.field(this,${name},${isPrivate},`;
  if (value && isAnonymous(value)) edits.wrap(value, `${opening}{[${name}]:`, `}[${name}])`, 0.9);
  else if (value) edits.wrap(value, `${opening}(`, '))', 0.9);
  // TypeScript may make nothing of a field that has only a type.
  else if (!typeAnnotation) edits.insert(key.end + Number(computed), `=${opening}void 0);`);
}
