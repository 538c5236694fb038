// What only V8's inspector can do: see internal slots, and run code that is refused any side effect.
import type { Runtime, Session } from 'node:inspector';
import vm from 'node:vm';
import { SIGIL } from '../../protocol/marks';

const BRIDGE = `${SIGIL}${SIGIL}bridge`;
const GROUP = 'gloss';
const PURE_MS = 50;

/** Carries values in and out. Its name is a global `const`, which `globalThis` does not show. */
const bridge: { value?: unknown; action?: () => unknown } = {};
let session: Session | null | undefined;

function connect(): Session | null {
  try {
    const inspector = require('node:inspector') as typeof import('node:inspector');
    const connected = new inspector.Session();
    connected.connect();
    (vm.runInThisContext(`let ${BRIDGE}; (it) => { ${BRIDGE} = it }`) as (it: object) => void)(
      bridge,
    );
    return connected;
  } catch {
    // Node was built without it, or its permission model forbids it.
    return null;
  }
}

/** A session on its own thread answers before `post` returns. */
function post<Result>(method: string, parameters: object): Result | undefined {
  if (session === undefined) session = connect();
  let answer: Result | undefined;
  session?.post(method, parameters, (error, result) => {
    if (!error) answer = result as Result;
  });
  return answer;
}

const evaluate = (expression: string, more?: object): Runtime.EvaluateReturnType | undefined =>
  post('Runtime.evaluate', { expression, objectGroup: GROUP, silent: true, ...more });

function bringOver({ objectId, value, unserializableValue }: Runtime.RemoteObject): unknown {
  if (objectId === undefined && unserializableValue === undefined) return value;
  post('Runtime.callFunctionOn', {
    objectId: evaluate(BRIDGE)?.result.objectId,
    functionDeclaration: 'function (value) { this.value = value }',
    arguments: [{ objectId, unserializableValue }],
  });
  return bridge.value;
}

function tidily<Result>(action: () => Result): Result {
  try {
    return action();
  } finally {
    bridge.value = bridge.action = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  }
}

/** Internal slots by name, such as `[[PromiseState]]`. */
export function internalSlots(value: object, names: readonly string[]): unknown[] | undefined {
  return tidily(() => {
    bridge.value = value;
    const objectId = evaluate(`${BRIDGE}.value`)?.result.objectId;
    const found = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const slots = found?.internalProperties;
    return (
      slots &&
      names.map((name) => {
        const slot = slots.find((each) => each.name === name)?.value;
        return slot && bringOver(slot);
      })
    );
  });
}

/** The action's result; none if it throws, takes long, or would change anything. */
export function runPurely(action: () => unknown): { value: unknown } | undefined {
  return tidily(() => {
    bridge.action = action;
    const outcome = evaluate(`${BRIDGE}.action()`, { throwOnSideEffect: true, timeout: PURE_MS });
    return outcome && !outcome.exceptionDetails ? { value: bringOver(outcome.result) } : undefined;
  });
}
