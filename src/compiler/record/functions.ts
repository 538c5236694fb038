// Which functions can be recorded, and what they are called.
import type { Node } from 'oxc-parser';
import { hoistedNames, namesOfPattern } from '../syntax/declarations';
import { withWrappers, type AnyFunction, type Path } from '../syntax/tree';

function keyText(key: Node): string | undefined {
  if (key.type === 'Identifier') return key.name;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key.type === 'MemberExpression' && !key.computed) return keyText(key.property);
  return key.type === 'Literal' ? String(key.value) : undefined;
}

function givenName(path: Path): string | undefined {
  const { node } = path;
  if ('id' in node && node.id) return keyText(node.id);
  const { parent, key } = withWrappers(path);
  const holder = parent?.node;
  if (holder?.type === 'MethodDefinition' && holder.kind === 'constructor')
    return givenName(parent!.parent!.parent!);
  if (holder?.type === 'VariableDeclarator') return keyText(holder.id);
  if (holder?.type === 'ExportDefaultDeclaration') return 'default';
  if (holder && key === 'value' && 'key' in holder) return keyText(holder.key);
  return holder && key === 'right' && holder.type.startsWith('Assignment') && 'left' in holder
    ? keyText(holder.left)
    : undefined;
}

export const nameOfFunction = (path: Path): string => givenName(path) ?? '<anonymous>';

/** Its body goes into a `try`, where a function may not share its name as it may in a body. */
export function fitsInBlock({ body, params }: AnyFunction): boolean {
  if (body?.type !== 'BlockStatement') return true;
  const functions = body.body.flatMap((node) =>
    node.type === 'FunctionDeclaration' ? namesOfPattern(node.id) : [],
  );
  if (!functions.length) return true;
  const others = new Set([
    ...hoistedNames(body.body, true),
    ...(params as Node[]).flatMap(namesOfPattern),
  ]);
  return (
    new Set(functions).size === functions.length && !functions.some((name) => others.has(name))
  );
}
