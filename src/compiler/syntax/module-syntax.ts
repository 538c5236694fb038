// Reads `import` and `export` statements into data, for the worker to link.
import type { ImportAttribute, ModuleExportName, Node } from 'oxc-parser';
import type { ImportCode } from '../../protocol/code';
import { namesOfStatement, withoutExport } from './declarations';
import { unwrap } from './tree';

const textOf = (name: ModuleExportName): string => ('name' in name ? name.name : name.value);

function request(specifier: string, attributes: readonly ImportAttribute[]): ImportCode {
  const entries = attributes.map(({ key, value }) => [textOf(key), value.value] as const);
  return {
    specifier,
    names: [],
    exports: [],
    ...(entries.length > 0 && { attributes: Object.fromEntries(entries) }),
  };
}

export function importOf(node: Node): ImportCode | undefined {
  switch (node.type) {
    case 'ImportDeclaration':
      return {
        ...request(node.source.value, node.attributes),
        ...(node.phase === 'source' && { isSource: true }),
        names: node.specifiers.map((specifier) => {
          if (specifier.type === 'ImportSpecifier') {
            return [specifier.local.name, textOf(specifier.imported)];
          }
          const isDefault = specifier.type === 'ImportDefaultSpecifier';
          return [specifier.local.name, isDefault ? 'default' : '*'];
        }),
      };
    case 'ExportAllDeclaration':
      return {
        ...request(node.source.value, node.attributes),
        ...(node.exported ? { exports: [[textOf(node.exported), '*']] } : { exportsAll: true }),
      };
    case 'ExportNamedDeclaration':
      if (!node.source) return undefined;
      return {
        ...request(node.source.value, node.attributes),
        exports: node.specifiers.map(({ exported, local }) => [textOf(exported), textOf(local)]),
      };
    default:
      return undefined;
  }
}

/** The exports that name something of this file: exported name, then local name. */
export function exportsOf(node: Node): [string, string][] | undefined {
  if (node.type === 'ExportDefaultDeclaration') {
    return [['default', namesOfStatement(node)[0] ?? 'default']];
  }
  if (node.type !== 'ExportNamedDeclaration' || node.source) return undefined;
  if (node.declaration) return namesOfStatement(node).map((name) => [name, name]);
  return node.specifiers.map(({ exported, local }) => [textOf(exported), textOf(local)]);
}

function isLoad(expression: Node | null): boolean {
  let node = expression && unwrap(expression);
  while (node?.type === 'MemberExpression' && !node.computed) node = unwrap(node.object);
  if (node?.type === 'AwaitExpression') return unwrap(node.argument).type === 'ImportExpression';
  if (node?.type !== 'CallExpression') return false;
  return node.callee.type === 'Identifier' && node.callee.name === 'require';
}

/** Whether a statement is an import in all but syntax: `const { a } = require('./a')`. */
export function isLink(statement: Node): boolean {
  const node = withoutExport(statement);
  return node.type === 'VariableDeclaration' && node.declarations.every(({ init }) => isLoad(init));
}
