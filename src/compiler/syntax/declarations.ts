// Which names a piece of syntax declares.
import type { Node } from 'oxc-parser';
import type { BindingKind } from '../../protocol/code';

export function namesOfPattern(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ObjectPattern':
      return (node.properties as Node[]).flatMap(namesOfPattern);
    case 'ArrayPattern':
      return (node.elements as (Node | null)[]).flatMap(namesOfPattern);
    case 'Property':
      return namesOfPattern(node.value);
    case 'AssignmentPattern':
      return namesOfPattern(node.left);
    case 'RestElement':
      return namesOfPattern(node.argument);
    case 'TSParameterProperty':
      return namesOfPattern(node.parameter);
    case 'TSQualifiedName':
      return namesOfPattern(node.left);
    default:
      return [];
  }
}

/** A parameter's name or pattern, without its modifiers, its dots or its default. */
export function targetOfParameter(parameter: Node): Node {
  if (parameter.type === 'TSParameterProperty') return targetOfParameter(parameter.parameter);
  if (parameter.type === 'RestElement') return parameter.argument;
  return parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
}

/** A statement without its `export`. */
export const withoutExport = (node: Node): Node =>
  'declaration' in node && node.declaration ? node.declaration : node;

/** The names that a statement itself declares, leaving out those of statements inside it. */
export function namesOfStatement(statement: Node): string[] {
  const node = withoutExport(statement);
  if ('declare' in node && node.declare) return [];
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesOfPattern(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      return namesOfPattern(node.id);
    case 'ImportDeclaration':
      return node.specifiers
        .filter((specifier) => !('importKind' in specifier && specifier.importKind === 'type'))
        .map(({ local }) => local.name);
    default:
      return [];
  }
}

const NESTING_FIELDS = [
  'init',
  'left',
  'block',
  'body',
  'consequent',
  'alternate',
  'cases',
  'handler',
  'finalizer',
];

/** The `var`s at any depth of these statements and, in sloppy code, the functions in blocks. */
export function hoistedNames(statements: readonly Node[], isStrict: boolean): string[] {
  const names = new Set<string>();
  const queue = statements.map(withoutExport);
  for (const node of queue) {
    const isVar = node.type === 'VariableDeclaration' && node.kind === 'var';
    if (isVar || (node.type === 'FunctionDeclaration' && !isStrict)) {
      for (const name of namesOfStatement(node)) names.add(name);
    } else if (/Statement$|^SwitchCase$|^CatchClause$/.test(node.type)) {
      const fields = node as unknown as Record<string, Node | Node[] | null | undefined>;
      for (const field of NESTING_FIELDS) {
        for (const child of [fields[field] ?? []].flat()) queue.push(child);
      }
    }
  }
  return [...names];
}

/** What a top-level statement adds to its file's scope. */
export function topLevelBindings(statement: Node, isStrict: boolean): [string, BindingKind][] {
  const node = withoutExport(statement);
  const bindings = new Map<string, BindingKind>();
  for (const name of hoistedNames([node], isStrict)) bindings.set(name, 'var');
  for (const name of namesOfStatement(node)) {
    if (node.type !== 'VariableDeclaration') bindings.set(name, 'let');
    else bindings.set(name, node.kind === 'var' || node.kind === 'let' ? node.kind : 'const');
  }
  if (statement.type === 'ExportDefaultDeclaration' && !namesOfStatement(node).length) {
    bindings.set('default', 'const');
  }
  return [...bindings];
}

const lexicalNames = (statements: readonly (Node | null)[]): string[] =>
  statements.flatMap((node) =>
    !node || (node.type === 'VariableDeclaration' && node.kind === 'var')
      ? []
      : namesOfStatement(node),
  );

/** The names that are local to a node's children. */
export function namesOfScope(
  node: Node,
  { isBody, isStrict }: { isBody: boolean; isStrict: boolean },
): string[] | undefined {
  switch (node.type) {
    case 'FunctionExpression':
      return [...namesOfPattern(node.id), ...(node.params as Node[]).flatMap(namesOfPattern)];
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return (node.params as Node[]).flatMap(namesOfPattern);
    case 'ClassDeclaration':
    case 'ClassExpression':
      return namesOfPattern(node.id);
    case 'BlockStatement':
      return [...lexicalNames(node.body), ...(isBody ? hoistedNames(node.body, isStrict) : [])];
    case 'StaticBlock':
    case 'TSModuleBlock':
      return [...lexicalNames(node.body), ...hoistedNames(node.body, true)];
    case 'SwitchStatement':
      return lexicalNames(node.cases.flatMap(({ consequent }) => consequent));
    case 'ForStatement':
      return lexicalNames([node.init]);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexicalNames([node.left]);
    case 'CatchClause':
      return namesOfPattern(node.param);
    case 'TSEnumBody':
      return node.members.flatMap(({ id }) => namesOfPattern(id));
    default:
      return undefined;
  }
}
