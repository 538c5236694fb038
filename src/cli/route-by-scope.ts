// One console for an application of several targets. Each input goes to one that runs its scope's file.
import type { Prompting } from '../engine/api/console-types';
import type { RemoteRepl } from '../engine/attach/remote-repl';

/** The first of them takes whatever no other has. */
export function routeByScope(repls: readonly RemoteRepl[]): RemoteRepl {
  const [first, ...others] = repls as [RemoteRepl, ...RemoteRepl[]];
  if (!others.length) return first;
  const scopesOf = ({ console }: RemoteRepl): ReturnType<Prompting['scopes']> =>
    console.scopes().catch(() => []);
  const homes = new Map<string, Prompting>();
  async function homeOf(file: string): Promise<Prompting> {
    for (const repl of homes.has(file) ? [] : repls)
      if (!homes.has(file) && (await scopesOf(repl)).some((each) => each.file === file))
        homes.set(file, repl.console);
    return homes.get(file) ?? first.console;
  }
  const console: Prompting = {
    ...first.console,
    enter: async (entered) => (await homeOf(entered.file)).enter(entered),
    complete: async (file, text) => (await homeOf(file)).complete(file, text),
    async scopes() {
      const all = (await Promise.all(repls.map(scopesOf))).flat();
      return all.filter(({ file }, at) => all.findIndex((each) => each.file === file) === at);
    },
  };
  const all = (method: 'interrupt' | 'close') => async (): Promise<void> =>
    void (await Promise.allSettled(repls.map((repl) => repl[method]())));
  const routed: Partial<RemoteRepl> = {
    console,
    interrupt: all('interrupt'),
    close: all('close'),
    on: (name, listener) => repls.map((repl) => repl.on(name, listener)),
    off: (name, listener) => repls.map((repl) => repl.off(name, listener)),
  };
  return Object.assign(Object.create(first) as RemoteRepl, routed);
}
