import { isHiddenName } from '../../protocol/built-code';
import { hooks } from '../hooks';
import type { Scope } from './scope';

/** Names that transformers make. */
const HELPER = /^(__[a-z]\w*|_(jsxs?|Fragment|[a-z]))$/;

/** The names that have a value in a scope, and those that the program has exposed. */
export function ownNames(scope: Scope | undefined): string[] {
  const bound = [...(scope?.bindings.values() ?? [])].filter(
    ({ isBound, name }) => isBound && !HELPER.test(name) && !isHiddenName(name),
  );
  return [...new Set([...bound.map(({ name }) => name), ...hooks.exposed.keys()])];
}
