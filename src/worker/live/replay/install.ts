// Wraps what live mode records. It is done at live mode's first use, so nothing else pays for it.
import { syncBuiltinESMExports } from 'node:module';
import { currentOwner, setOwner } from '../../../runtime/code/ownership';
import { patch } from '../../../runtime/function-text';
import { realm } from '../../../runtime/realm';
import { process } from '../../host/node';
import { installGate } from '../effects/gate';
import { turnOfExecution } from '../observer';
import { replayChance } from './chance';
import { replayFetch } from './fetch';
import { replayTime } from './time';
import { replayTimers } from './timers';

/** A live statement has to know of all the work that it puts off. */
function followTicks(holder: object, key: string): void {
  patch(holder, key, (original) => (callback, ...rest) => {
    const owner = currentOwner();
    if (!owner || !turnOfExecution.has(owner) || typeof callback !== 'function')
      return original(callback, ...rest);
    owner.deferrals++;
    const owned = (...args: unknown[]): void => {
      const previous = setOwner(owner);
      Reflect.apply(callback, undefined, args);
      setOwner(previous);
    };
    return original(owned, ...rest);
  });
}

export function installReplay(): void {
  replayChance();
  replayTime();
  installGate();
  replayFetch();
  replayTimers();
  followTicks(process, 'nextTick');
  followTicks(realm.global, 'queueMicrotask');
  syncBuiltinESMExports();
}
