// What a test file gets beyond any module: its tests can be left out, and its checks show their values.
import type { Node } from 'oxc-parser';
import type { ProbeCode } from '../../protocol/code';
import { SELECTED } from '../../protocol/instrumented';
import { isFunction, unwrap, type Path } from '../syntax/tree';
import { atStartOf, BODY_LAYER, STATEMENT_LAYER, type Edits } from '../transform/edits';
import { callbackOf, type FoundTests } from './test-sites';

/** These say nothing by their own value. */
const SILENT = new RegExp(
  `^(await\\s+)?(expect\\w*|assert\\w*|console|vi|jest|t|${SELECTED})\\b|\\.(should|mock\\w+)\\b|\\bexpect\\(`,
);

const isWorthShowing = (given: Node | undefined): given is Node =>
  !!given && !isFunction(unwrap(given)) && !/^(Literal|SpreadElement)$/.test(unwrap(given).type);

/** What `expect` and `assert` are given, and what the calls in a test's body give. */
export function valuesInTests(
  written: readonly Path[],
  { calls, sites }: FoundTests,
  source: string,
): Map<Node, Partial<ProbeCode>> {
  const found = new Map<Node, Partial<ProbeCode>>();
  const bodies = new Set(calls.filter((_, at) => sites[at]!.kind === 'test').map(callbackOf));
  for (const { node, callable } of written) {
    if (node.type === 'CallExpression') {
      const callee = source.slice(node.callee.start, Math.min(node.callee.end, node.start + 40));
      const isCheck = /^(expect(\.soft)?|(t\.)?assert(\.\w+)*)$/.test(callee);
      if (isCheck && isWorthShowing(node.arguments[0])) found.set(unwrap(node.arguments[0]), {});
    } else if (node.type === 'ExpressionStatement' && callable && bodies.has(callable.node)) {
      const value = unwrap(node.expression);
      const isOwn = !/^(Assignment|Update)/.test(value.type) && isWorthShowing(value);
      if (isOwn && !SILENT.test(source.slice(value.start, value.end)))
        found.set(value, { isQuiet: true });
    }
  }
  return found;
}

/** `self` is the name of the module's runtime. */
export function markTests(
  paths: readonly Path[],
  sources: ReadonlyMap<Node, Node>,
  { calls, sites }: FoundTests,
  self: string,
  edits: Edits,
): void {
  const indexOfCall = new Map<Node | undefined, number>(calls.map((call, at) => [call, at]));
  const indexOfBody = new Map(calls.map((call, at) => [callbackOf(call), at]));
  indexOfBody.delete(undefined);
  for (const { node } of paths) {
    const source = sources.get(node);
    if (node.type === 'ExpressionStatement' && source?.type === node.type) {
      const value = unwrap(source.expression);
      const at = indexOfCall.get(value.type === 'AwaitExpression' ? value.argument : value);
      if (at !== undefined)
        edits.wrap(node.expression, `${self}.runs(${at})&&(`, ')', STATEMENT_LAYER);
    }
    const at = indexOfBody.get(source);
    if (at === undefined || sites[at]!.kind !== 'test' || !isFunction(node) || !node.body) continue;
    const entering = `${self}.enter(${at})`;
    if (node.body.type === 'BlockStatement') atStartOf(node.body, `${entering};`, edits);
    else edits.wrap(node.body, `(${entering},`, ')', BODY_LAYER);
  }
}
