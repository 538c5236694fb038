// How a value looks as a row of the Values view.
import * as vscode from 'vscode';
import type { ValueNode } from '../../engine/api/value-types';
import { fenced } from '../text/markdown';
import { oneLine, plainLabel } from '../text/plain-text';

const ICONS: Record<string, string> = {
  number: 'symbol-number',
  bigint: 'symbol-number',
  string: 'symbol-string',
  boolean: 'symbol-boolean',
  undefined: 'symbol-null',
  null: 'symbol-null',
  symbol: 'symbol-key',
  function: 'symbol-method',
  Array: 'symbol-array',
  getter: 'play',
  error: 'warning',
};

function iconOf({ kind, type }: ValueNode): string {
  if (kind === 'bucket') return 'ellipsis';
  if (kind === 'private') return 'lock';
  return Object.hasOwn(ICONS, type) ? ICONS[type]! : 'symbol-object';
}

/** The words by which package.json's menus choose a row's commands. */
function traitsOf({
  ref,
  kind,
  type,
  canExpand,
  isFunction,
  picture,
  path,
  hasPrevious,
}: ValueNode): string {
  const isRoot = ref.steps.length === 0;
  const isValue = kind !== 'bucket' && kind !== 'getter' && type !== 'error';
  const traits = {
    value: isValue,
    object: isValue && canExpand,
    leaf: isValue && !canExpand && !isFunction,
    function: isFunction,
    picture,
    path,
    previous: hasPrevious,
    name: isRoot && 'name' in ref.root,
    watch: isRoot && 'watch' in ref.root,
  };
  return Object.entries(traits)
    .flatMap(([trait, holds]) => (holds ? [`<${trait}>`] : []))
    .join('');
}

export const textOf = (text: string): string => plainLabel(oneLine(text));

export function itemOf(node: ValueNode, id: string): vscode.TreeItem {
  const { Collapsed, None } = vscode.TreeItemCollapsibleState;
  const name = node.line === undefined ? node.name : `${node.line}: ${node.name}`;
  const item = new vscode.TreeItem(textOf(name), node.canExpand ? Collapsed : None);
  const facts = [
    ...(node.hasChanged ? ['changed since its note'] : []),
    ...(node.isStale ? ['stale'] : []),
  ];
  const preview = node.kind === 'getter' ? '(click to run the getter)' : textOf(node.preview);
  item.id = id;
  item.description = [...facts.map((fact) => `(${fact})`), preview].join(' ');
  item.iconPath = new vscode.ThemeIcon(iconOf(node));
  item.contextValue = traitsOf(node);
  item.tooltip = new vscode.MarkdownString(
    fenced(`${node.path ?? node.name}\n${node.preview}`.trim(), 'javascript'),
  );
  if (node.kind === 'getter')
    item.command = {
      command: 'gloss.runGetter',
      title: 'Run Getter',
      arguments: [{ ref: node.ref }],
    };
  return item;
}
