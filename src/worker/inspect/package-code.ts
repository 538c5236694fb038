// Lets the runtime call a package's inspect hook, or a thrown error's getter, under a time limit.
import vm from 'node:vm';
import { isInstalled } from '../../protocol/packages';
import { hooks } from '../../runtime/hooks';
import { functionPosition } from '../../runtime/inspection';

/** Only a script can be given a time limit, and this works without the inspector too. */
let caller: { script: vm.Script; context: { action?: () => unknown } } | undefined;

function runLimited<Result>(action: () => Result, timeout: number): Result {
  caller ??= { script: new vm.Script('action()'), context: vm.createContext({}) };
  const { script, context } = caller;
  context.action = action;
  try {
    return script.runInContext(context, { timeout, displayErrors: false }) as Result;
  } finally {
    context.action = undefined;
  }
}

/** Where Node has loaded the program, only a function's script tells whose it is. */
function isOfPackage(value: object): boolean {
  const script = functionPosition(value)?.script ?? '';
  return script.startsWith('node:') || isInstalled(script);
}

export function allowPackageCode(compilesProgram: boolean): void {
  Object.assign(hooks, { runLimited, isOfPackage: compilesProgram ? () => true : isOfPackage });
}
