// A namespace that is only read from can be an object with getters, which is quicker than a true one.
import type { Step } from '../../protocol/code';
import { freeName, isDirectEval, useOf } from '../syntax/references';
import type { Path } from '../syntax/tree';

export function markReadNamespaces(
  steps: readonly Step[],
  trees: readonly (readonly Path[])[],
): void {
  const codes = steps.flatMap(({ import: code }) => (code?.names.at(-1)?.[1] === '*' ? code : []));
  if (!codes.length) return;
  const read = new Set<string>();
  const handled = new Set<string>();
  for (const path of trees.flat()) {
    if (isDirectEval(path)) return;
    const name = freeName(path);
    if (name === undefined) continue;
    const isRead =
      path.key === 'object' &&
      path.parent?.node.type === 'MemberExpression' &&
      !path.parent.node.computed &&
      useOf(path.parent) !== 'write' &&
      useOf(path.parent) !== 'delete';
    (isRead ? read : handled).add(name);
  }
  for (const code of codes) {
    const [local] = code.names.at(-1)!;
    if (read.has(local) && !handled.has(local)) code.isOnlyRead = true;
  }
}
