// Which objects of Node's a program can patch, and which of their properties are the program's affair.
import { passingGlobals } from '../../runtime/code/globals';
import { isObject, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { process } from '../host/node';

/** Node makes most of its getters' values at first use, which is slow and no change of the program's. */
export const isLazy = (holder: object, key: PropertyKey): boolean =>
  !!Reflect.getOwnPropertyDescriptor(holder, key)?.get;

export const eagerGlobals = (): (string | symbol)[] =>
  Reflect.ownKeys(realm.global).filter(
    (key) =>
      !passingGlobals.has(key as string) &&
      key !== 'global' &&
      key !== 'globalThis' &&
      (key === 'process' || key === 'Buffer' || !isLazy(realm.global, key)),
  );

/** A built-in, and its prototype if it is a class. */
export const withPrototype = (value: object): object[] =>
  [value, typeof value === 'function' && dataOf(value, 'prototype')].filter(isObject);

/** Those that Node and Gloss change as they go. */
export const isBookkeeping = (holder: object, key: PropertyKey): boolean =>
  holder === process && /^(_|mainModule$|ppid$|title$|debugPort$|domain$)/.test(String(key));
