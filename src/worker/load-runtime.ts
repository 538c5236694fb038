// The program gets Node's own realm, and Gloss's code runs in a second one, whose built-ins the
// program cannot patch or break.
import path from 'node:path';
import vm from 'node:vm';
import type { ApplicationWiring, InThread } from '../protocol/application';
import type { TestRuntime, TestWiring } from '../protocol/test-messages';
import { runBundle } from '../system/run-bundle';

/** `application` is given where this process is not a worker that Gloss spawned. */
export function loadRuntime(application?: ApplicationWiring & InThread): void {
  loadInOwnRealm('runtime.js', { programApplication: application });
}

export const loadTestRuntime = (wiring: TestWiring): TestRuntime =>
  (loadInOwnRealm('test-runtime.js', { programWiring: wiring }) as { runtime: TestRuntime })
    .runtime;

function loadInOwnRealm(bundle: string, wiring: object): unknown {
  // Node 24 makes this global on first use, and aborts if that use is from another realm.
  void globalThis.DOMException;
  const context = vm.createContext(undefined, { name: 'Gloss' });

  const getBuiltinModule = process.getBuiltinModule as ((id: string) => unknown) | undefined;

  function loadPrivately(name: string): unknown {
    const filename = path.join(__dirname, name);
    const module = { exports: {} };
    const given = {
      module,
      // A program's hooks on `require` are not to see Gloss's own.
      require: (id: string): unknown => getBuiltinModule?.(id) ?? require(id),
      __dirname,
      programGlobal: globalThis,
      programApplication: undefined,
      ...wiring,
      loadPrivately,
    };
    runBundle(filename, given, context, name === bundle);
    return module.exports;
  }

  return loadPrivately(bundle);
}
