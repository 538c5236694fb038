// Has code tell the recorder the value of each expression that can be wrapped without changing it.
import type { Node } from 'oxc-parser';
import {
  arrayDeclaratorStartingWith,
  isAnonymous,
  keepStatementApart,
  mustHaveNoBrackets,
} from '../names/bind-names';
import { isValue } from '../probes/live-comments';
import { cutsChain, quoted } from '../probes/watches';
import { isQuotable } from '../syntax/references';
import { unwrap, withWrappers, type Path } from '../syntax/tree';
import { aliasOf, CALL, OUTER, RECORDER } from './names';
import type { Details, SiteTable } from './site-table';
import { AWAY } from './statements';

/** Whatever goes inside an expression's own wrap has a lower layer. */
export const VALUE_LAYER = -0.5;

/** Whether a value is what a method is then called on, as `a.b` is in `a.b.c()`. */
function isReceiver(path: Path): boolean {
  let inner = withWrappers(path);
  if (inner.key !== 'object') return false;
  while (inner.parent && (inner.key === 'object' || inner.key === 'callee')) {
    inner = withWrappers(inner.parent);
    if (inner.node.type === 'NewExpression') return false;
  }
  return !isQuotable(inner) && inner.parent?.node.type !== 'ChainExpression';
}

export function roleOf(path: Path): Details {
  const { key, parent } = withWrappers(path);
  const holder = parent?.node;
  switch (holder?.type) {
    case 'ReturnStatement':
      return { role: 'result' };
    case 'ArrowFunctionExpression':
      return key === 'body' ? { role: 'result' } : {};
    case 'VariableDeclarator':
      return holder.id.type === 'Identifier' && !isAnonymous(path.node)
        ? { role: 'shown', name: holder.id.name }
        : {};
    case 'ConditionalExpression':
      return key === 'test' ? {} : { role: 'branch' };
    case 'LogicalExpression':
      return key === 'right' ? { role: 'branch' } : {};
    default:
      return /^(Expression|If|While|DoWhile|Switch)Statement$/.test(holder?.type ?? '')
        ? { role: 'shown' }
        : {};
  }
}

/** Whether it can be wrapped with no change to what it does, or to V8's messages about it. */
export function canWrap(path: Path): boolean {
  if (!isValue(path)) return false;
  const { key, parent } = withWrappers(path);
  const holder = parent?.node;
  const isBare =
    /^(callee|tag|superClass)$/.test(key) ||
    (holder?.type === 'Property' && holder.shorthand) ||
    holder?.type === 'ChainExpression' ||
    holder?.type === 'Decorator' ||
    (holder?.type === 'JSXAttribute' && key === 'value') ||
    (key === 'children' && path.node.type.startsWith('JSX')) ||
    (holder?.type === 'UnaryExpression' && holder.operator === 'delete') ||
    (holder && 'directive' in holder && !!holder.directive);
  if (isBare || path.node.type === 'JSXEmptyExpression' || path.node.type === 'JSXMemberExpression')
    return false;
  if (cutsChain(path) || (isQuotable(path) && !isReceiver(path))) return false;
  return !mustHaveNoBrackets(path) && !arrayDeclaratorStartingWith(path);
}

export function recordSuspension(
  { edits }: SiteTable,
  node: Node & { type: 'AwaitExpression' | 'YieldExpression' },
): void {
  if (node.argument) edits.wrap(node.argument, `${RECORDER}.away((`, `)${AWAY}`, 0.6);
  else edits.wrap(node, '', ` ${RECORDER}.away(void 0${AWAY}`, -0.7);
  // A generator goes back to whoever resumed it.
  if (node.type === 'YieldExpression')
    edits.wrap(node, `${RECORDER}.first((`, `),${OUTER}=${RECORDER}.current())`, -0.6);
}

export function recordValue(table: SiteTable, path: Path, source: Node): void {
  const { node } = path;
  const { edits } = table;
  const details = roleOf(path);
  const target =
    node.type === 'AssignmentExpression'
      ? unwrap(node.left)
      : node.type === 'UpdateExpression'
        ? unwrap(node.argument)
        : node;
  // What is written is recorded apart where it is not the expression's value, or has another name.
  const isAfter =
    (node.type === 'UpdateExpression' && !node.prefix) ||
    target.type.endsWith('Pattern') ||
    (target !== node && !!details.name);
  const showsWritten = details.role === 'shown' && !details.name;
  const written = isAfter
    ? table.variables(path, target, source, showsWritten ? 'shown' : undefined)
    : [];
  const isVariable =
    target.type === 'Identifier' && !/^(undefined|NaN|Infinity)$/.test(target.name);
  if (!isAfter && isVariable && !details.name)
    Object.assign(details, { name: target.name, isRead: target === node });
  // A bundler has made a module's member of an imported name.
  if (source.type === 'Identifier' && node.type === 'MemberExpression' && !details.name)
    Object.assign(details, { name: source.name, isRead: true });
  if (node.type === 'ThisExpression' && !details.name)
    Object.assign(details, { name: 'this', isRead: true });
  if (node.type === 'CallExpression' && node.callee.type === 'Super')
    Object.assign(details, { name: 'this', role: 'made' });
  const shown = written.length && showsWritten ? {} : details;

  let [opening, closing] = ['', '))'];
  if (isQuotable(path)) {
    const alias = aliasOf(quoted(node, edits.text));
    table.aliases.add(alias);
    opening = `${alias}(${table.add(path, 'value', source, shown)},${CALL},(`;
  } else [opening, closing] = table.around(path, source, shown);
  if (written.length)
    [opening, closing] = [`${RECORDER}.first(${opening}`, `${closing},${written.join()})`];
  keepStatementApart(path, edits);
  edits.wrap(node, opening, closing, VALUE_LAYER);
}
