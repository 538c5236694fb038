// Reads a module that keeps its own variables, and to which Gloss only adds.
import type { CallExpression, Node } from 'oxc-parser';
import type { Dialect, Watch } from '../../protocol/code';
import { MAY_HAVE_WATCHES, watchesOf } from '../../protocol/watches';
import { wordsOf } from '../../protocol/source-text';
import { outline } from '../outline/outline';
import { withoutExport } from '../syntax/declarations';
import { pathsOf, type Path } from '../syntax/tree';

const LOGS = /^(log|info|warn|error|debug|table)$/;

/** All of the module as one block, in which every name is a local, as none has a binding of Gloss's. */
export function asBlock(body: readonly Node[], code: string, watches: readonly Watch[]): Path[] {
  const statements = body.map((node) => {
    const inner = withoutExport(node);
    const isNamed = node.type === 'ExportNamedDeclaration' && inner.type === 'VariableDeclaration';
    return isNamed ? inner : node;
  });
  const block = { type: 'BlockStatement', start: 0, end: code.length, body: statements } as Node;
  const scope = {
    names: [...wordsOf([code, ...watches.map((watch) => watch.code)].join(' '))],
    parent: undefined,
    path: undefined as unknown as Path,
  };
  const paths = pathsOf(block, true, scope);
  scope.path = paths[0]!;
  return paths;
}

export const watchesIn = ({ source, dialect }: { source: string; dialect: Dialect }): Watch[] =>
  MAY_HAVE_WATCHES.test(source) ? watchesOf(outline(source, dialect, false)) : [];

export function consoleMethodOf({ callee }: CallExpression): string | undefined {
  if (callee.type !== 'MemberExpression' || callee.computed) return undefined;
  const { object, property } = callee;
  const isConsole = object.type === 'Identifier' && object.name === 'console';
  return isConsole && property.type === 'Identifier' && LOGS.test(property.name)
    ? property.name
    : undefined;
}
