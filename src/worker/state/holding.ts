// Tells whether one object holds another, without running any of their code.
import { types } from 'node:util';
import { realm } from '../../runtime/realm';
import { process } from '../host/node';
import { eachChild, readState } from './object-state';

const MAX_OBJECTS = 10_000;

/** The first of `wanted` that the roots lead to. It does not see into closures or private fields. */
export function findHeld(
  roots: readonly unknown[],
  wanted: { has(value: object): boolean },
): object | undefined {
  const seen = new Set<unknown>(roots);
  for (const value of seen) {
    if (typeof value !== 'function' && (typeof value !== 'object' || !value)) continue;
    if (wanted.has(value)) return value;
    const isLong =
      ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > MAX_OBJECTS);
    if (seen.size > MAX_OBJECTS || isLong || types.isProxy(value)) continue;
    if (value === realm.global || value === process || types.isModuleNamespaceObject(value))
      continue;
    eachChild(readState(value), (child, key) => {
      // A timer leads to every other of its length.
      if (key !== 'prototype' && key !== '_idleNext' && key !== '_idlePrev') seen.add(child);
    });
  }
  return undefined;
}
