// Has a statement's code tell the recorder of each call, statement, value and change.
import type { Node } from 'oxc-parser';
import type { RecordSite, SiteList } from '../../protocol/recording';
import { isDirectEval, useOf } from '../syntax/references';
import { isFunction, isLoop, isWrapper, unwrap, type Path } from '../syntax/tree';
import type { Edits } from '../transform/edits';
import { recordCalls } from './calls';
import { recordField, recordWrites, writesMember } from './changes';
import { recordHandOver } from './hand-overs';
import { VALUE } from './names';
import { holderOfThis, SiteTable, type RecordOptions } from './site-table';
import { recordCatch, recordDeclarator, recordLoop, recordStatement } from './statements';
import { steadyReads } from './steady';
import { canWrap, recordSuspension, recordValue, roleOf } from './values';

export interface Recorded {
  sites: RecordSite[];
  /** What the code around must declare before it runs, some with their first values. */
  variables: string[];
}

export const listOf = (sites: readonly RecordSite[]): SiteList => ({
  count: sites.length,
  json: JSON.stringify(sites),
});

/** A result is recorded whatever a transformer has made of it, or the call would seem to give nothing. */
function sourceOfValue(table: SiteTable, path: Path): Node | undefined {
  const own = table.options.sourceOf(path.node);
  if (own || roleOf(path).role !== 'result') return own;
  const near = table.sourceNear(path);
  const written = near.type === 'ReturnStatement' ? near.argument : isFunction(near) && near.body;
  return written ? unwrap(written) : near;
}

/** A package that holds the object may have changed it, which is best found before the write hides that. */
const isWrittenTo = ({ node, key, parent }: Path): boolean =>
  node.type === 'Identifier' && key === 'object' && useOf(parent!) !== 'read';

export function addRecording(
  paths: readonly Path[],
  edits: Edits,
  options: RecordOptions,
): Recorded | undefined {
  const { sourceOf, untouched } = options;
  const top = paths.map(({ node }) => sourceOf(node)).find(Boolean);
  if (!top) return undefined;
  const table = new SiteTable(edits, options, paths[0]!, top);
  const isSteady = steadyReads(paths);
  // There a name that is read again may mean something else.
  const isDynamic = paths.some((path) => path.node.type === 'WithStatement' || isDirectEval(path));
  const withThis = new Set<Path | undefined>();
  const finishers: (() => void)[] = [];
  const [wrapped, steady] = [new Map<Node, Node>(), new Map<Node, Node>()];
  for (const path of paths) {
    const { node } = path;
    const isConstant =
      node.type === 'Literal' || isFunction(node) || node.type === 'ClassExpression';
    const source =
      canWrap(path) &&
      !untouched?.has(node) &&
      (!isConstant || roleOf(path).role) &&
      sourceOfValue(table, path);
    const isTold = source && isSteady(path) && !roleOf(path).role && !isWrittenTo(path);
    if (source) (isTold ? steady : wrapped).set(node, source);
  }

  for (const path of paths) {
    const { node } = path;
    if (path.isType || isWrapper(node)) continue;
    const source = sourceOf(node);
    if (node.type === 'ThisExpression') withThis.add(holderOfThis(path));
    if (node.type === 'PropertyDefinition') recordField(table, path, node);
    const finish = source && isFunction(node) && recordCalls(table, path, source);
    if (finish) finishers.push(() => finish(withThis.has(path)));
    if (!table.ownerOf(path)) continue;

    if (node.type === 'CatchClause') {
      const written = source ?? (node.param && sourceOf(node.param));
      if (written) recordCatch(table, path, node, written);
    } else if (node.type === 'AwaitExpression' || node.type === 'YieldExpression')
      recordSuspension(table, node);
    else if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      if (!isDynamic && !untouched?.has(node.callee))
        recordHandOver(table, path, node, (receiver) => wrapped.has(receiver));
    } else if (writesMember(node) && canWrap(path)) recordWrites(table, path);
    if (wrapped.has(node)) recordValue(table, path, wrapped.get(node)!);
    else if (steady.has(node)) {
      const name = node.type === 'Identifier' ? node.name : 'this';
      table.add(path, 'value', steady.get(node)!, { name, isRead: true, isSteady: true });
    }
    if (!source) continue;
    if (node.type === 'VariableDeclarator') recordDeclarator(table, path, node, source);
    else if (isLoop(node)) finishers.push(recordLoop(table, path, node, source));
    if (/Statement$|^(Variable|Class)Declaration$/.test(node.type))
      recordStatement(table, path, source);
  }
  for (const finish of finishers) finish();
  const aliases = [...table.aliases].map((alias) => `${alias}=${VALUE}`);
  return { sites: table.sites, variables: [...table.localsOf(table.top), ...aliases] };
}
