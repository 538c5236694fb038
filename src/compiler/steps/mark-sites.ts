// Has the code tell the worker where it logs, throws and asserts, and take `import` from it.
import type { CallExpression, Node } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { isDirectEval, isVariable, useOf } from '../syntax/references';
import { isLocal, type Path } from '../syntax/tree';
import { shorthandKey } from '../names/bind-names';
import type { Edits } from '../transform/edits';

const LOGS = /^(log|info|warn|error|debug)$/;
const ASSERTS = /^(assert|ok|strict)$/;

const nameOf = (node: Node): string => (node.type === 'Identifier' ? node.name : '');

/** Passing on what was caught is not where an error comes from. */
function isRethrow(path: Path, thrown: Node): boolean {
  for (let inner = path.parent; inner; inner = inner.parent) {
    const { node } = inner;
    if (node.type === 'CatchClause' && node.param && nameOf(node.param) === nameOf(thrown)) {
      return thrown.type === 'Identifier';
    }
  }
  return false;
}

/** Outside any function, `arguments` would be those of the step's own. */
function isModuleArguments(path: Path, paths: readonly Path[]): boolean {
  if (nameOf(path.node) !== 'arguments' || !isVariable(path)) return false;
  // An `eval` may declare its own.
  if (paths.some((each) => each.callable && isDirectEval(each))) return false;
  let { callable } = path;
  while (callable?.node.type === 'ArrowFunctionExpression') callable = callable.callable;
  return (
    !callable && !isLocal('arguments', path.scope) && /^(read|write|typeof)$/.test(useOf(path))
  );
}

function markCall(node: CallExpression, edits: Edits): void {
  const { callee } = node;
  const last = node.arguments.at(-1);
  if (!last || last.type === 'SpreadElement') return;
  const isMember = callee.type === 'MemberExpression' && !callee.computed;
  const name = nameOf(isMember ? callee.property : callee);
  if (isMember && nameOf(callee.object) === 'console') {
    // A stack would tell the line too, at ten times the cost of the log.
    if (LOGS.test(name)) edits.wrap(last, `${SIGIL}.logs(${node.start},`, ')');
  } else if (ASSERTS.test(name) && node.arguments.length === 1) {
    edits.wrap(last, `${SIGIL}.asserts(${node.start},${node.end},`, ')');
  }
}

export function markSites(paths: readonly Path[], edits: Edits): void {
  for (const path of paths) {
    const { node } = path;
    const keyword = { start: node.start, end: node.start + 'import'.length };
    if (node.type === 'CallExpression') markCall(node, edits);
    else if (node.type === 'ImportExpression')
      edits.replace(keyword, `${SIGIL}.${node.phase ? 'phases' : 'import'}`);
    else if (node.type === 'MetaProperty' && node.meta.name === 'import') {
      edits.replace(keyword, SIGIL);
    } else if (node.type === 'CatchClause' && node.param?.type === 'Identifier') {
      edits.insert(node.body.start + 1, `${SIGIL}.caught(${node.param.name});`);
    } else if (isModuleArguments(path, paths)) {
      const key = shorthandKey(path, 'arguments');
      edits.replace(
        node,
        `${key}${SIGIL}.${useOf(path) === 'typeof' ? 'argumentsIfAny' : 'arguments'}`,
      );
    } else if (node.type === 'ThrowStatement' && !isRethrow(path, node.argument)) {
      edits.wrap(node.argument, `${SIGIL}.throws(${node.start},(`, '))');
    }
  }
}
