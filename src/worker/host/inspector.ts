// What only V8's inspector can do: see internal slots, and run code that is refused any side effect.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { inspect, stripVTControlCharacters, types } from 'node:util';
import vm from 'node:vm';
import { SIGIL } from '../../protocol/marks';
import type { Inspector } from '../../runtime/host';
import { exoticObjects } from './exotic';

const BRIDGE = `${SIGIL}${SIGIL}bridge`;
const GROUP = 'gloss';

/** Carries values in and out. Its name is a global `const`, which `globalThis` does not show. */
const bridge: { value?: unknown; action?: () => unknown } = {};
let session: Session | null | undefined;

function connect(): Session | null {
  try {
    const connected = new (require('node:inspector') as typeof import('node:inspector')).Session();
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
export function post<Result>(method: string, parameters: object): Result | undefined {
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

interface Hidden extends Runtime.GetPropertiesReturnType {
  privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

function hiddenOf(value: object): Hidden | undefined {
  bridge.value = value;
  const objectId = evaluate(`${BRIDGE}.value`)?.result.objectId;
  return post('Runtime.getProperties', {
    objectId,
    ownProperties: true,
    nonIndexedPropertiesOnly: true,
  });
}

function internalSlots(value: object, names: readonly string[]): unknown[] | undefined {
  return tidily(() => {
    const found = hiddenOf(value);
    const slotOf = (name: string): Runtime.RemoteObject | undefined =>
      found?.internalProperties?.find((each) => each.name === name)?.value;
    return found && names.map(slotOf).map((slot) => slot && bringOver(slot));
  });
}

function privateFields(value: object): [string, unknown][] {
  return tidily(() =>
    Array.from(hiddenOf(value)?.privateProperties ?? []).flatMap(
      ({ name, value: field }): [string, unknown][] => (field ? [[name, bringOver(field)]] : []),
    ),
  );
}

function closureVariable(closure: object, name: string): unknown {
  const memberOf = (
    holder: Runtime.RemoteObject | undefined,
    key: string,
  ): Runtime.RemoteObject | undefined =>
    post<Hidden>('Runtime.getProperties', {
      objectId: holder?.objectId,
      ownProperties: true,
    })?.result.find((each) => each.name === key)?.value;
  return tidily(() => {
    const scopes = hiddenOf(closure)?.internalProperties?.find(
      (each) => each.name === '[[Scopes]]',
    );
    const variable = memberOf(memberOf(scopes?.value, '0'), name);
    return variable && bringOver(variable);
  });
}

/** The objects in the outermost variables that a function has, which are its module's. */
export function moduleVariablesOf(closure: object): unknown[] {
  const membersOf = (holder: Runtime.RemoteObject | undefined): Runtime.RemoteObject[] =>
    post<Hidden>('Runtime.getProperties', {
      objectId: holder?.objectId,
      ownProperties: true,
    })?.result.flatMap(({ value }) =>
      value?.type === 'object' && value.objectId ? [value] : [],
    ) ?? [];
  return tidily(() => {
    const scopes = hiddenOf(closure)?.internalProperties?.find(({ name }) => name === '[[Scopes]]');
    const outermost = membersOf(scopes?.value).findLast(({ description = '' }) =>
      /^(Closure|Module)$/.test(description),
    );
    return outermost ? membersOf(outermost).map(bringOver) : [];
  });
}

function functionPosition(
  value: object,
): { script: string; line: number; column: number } | undefined {
  const slots = tidily(() => hiddenOf(value)?.internalProperties);
  const location = slots?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value as
    Debugger.Location | undefined;
  if (!location) return undefined;
  // Only the debugger tells a script's name, which it does for all of them as it is turned on.
  let script = '';
  const listen = ({ params }: { params: Debugger.ScriptParsedEventDataType }): void => {
    if (params.scriptId === location.scriptId) script = params.url;
  };
  session?.on('Debugger.scriptParsed', listen);
  post('Debugger.enable', {});
  post('Debugger.disable', {});
  session?.off('Debugger.scriptParsed', listen);
  return { script, line: location.lineNumber + 1, column: (location.columnNumber ?? 0) + 1 };
}

function runPurely(action: () => unknown, timeout: number): { value: unknown } | undefined {
  return tidily(() => {
    // The inspector describes a result or an error afterwards, and runs getters of theirs to do so.
    bridge.action = () => {
      try {
        return [action()];
      } catch {
        return [];
      }
    };
    const outcome = evaluate(`${BRIDGE}.action()`, { throwOnSideEffect: true, timeout });
    const box =
      outcome && !outcome.exceptionDetails ? (bringOver(outcome.result) as unknown[]) : [];
    return box.length ? { value: box[0] } : undefined;
  });
}

export const inspector: Inspector = {
  types: {
    ...types,
    isProxy: (value) => types.isProxy(value) && !exoticObjects.has(value as object),
  },
  inspect,
  withoutColours: stripVTControlCharacters,
  internalSlots,
  privateFields,
  closureVariable,
  functionPosition,
  runPurely,
};
