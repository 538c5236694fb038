// The processes and threads that a program starts get none of Gloss's flags, and a loader of TypeScript.

export const CHILD_LOADER = 'child-loader.js';

export interface Parent {
  execPath: string;
  execArgv: readonly string[];
  /** The path of `CHILD_LOADER`. */
  loader: string;
  /** Whether a child may come to load TypeScript though its first file is none. */
  usesTypeScript(): boolean;
}

const isTypeScript = (entry: unknown): boolean => /\.([cm]?tsx?|jsx)([?#].*)?$/.test(String(entry));

/** The options of `ChildProcess.prototype.spawn`. A fork has a channel, and its flags come first. */
export function forkOptions<Options extends { file?: string; args?: string[]; stdio?: unknown }>(
  options: Options,
  parent: Parent,
): Options {
  const { file, args: [name, ...rest] = [], stdio } = options;
  const isFork = file === parent.execPath && Array.isArray(stdio) && stdio.includes('ipc');
  if (!isFork || !(parent.usesTypeScript() || rest.some(isTypeScript))) return options;
  return { ...options, args: [name, '--require', parent.loader, ...rest] };
}

/** Left to itself, a thread would take the flags that the process was really started with. */
export function startThread<Thread>(
  [entry, given]: unknown[],
  parent: Parent,
  start: (args: unknown[]) => Thread,
): Thread {
  const options = (given ?? {}) as { execArgv?: unknown; eval?: boolean };
  if (given === null || (options.execArgv && !Array.isArray(options.execArgv)))
    return start([entry, given]);
  const needsLoader = parent.usesTypeScript() || (!options.eval && isTypeScript(entry));
  const added = needsLoader ? ['--require', parent.loader] : [];
  const startWith = (flags: readonly string[]): Thread =>
    start([entry, { ...options, execArgv: [...added, ...flags] }]);
  try {
    return startWith((options.execArgv as string[] | undefined) ?? parent.execArgv);
  } catch (error) {
    const { code, message } = error as { code?: string; message: string };
    if (options.execArgv || code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    // These are flags of the whole process, which hold for the thread anyway.
    const refused = message.slice(message.indexOf(': ') + 2).split(', ');
    return startWith(parent.execArgv.filter((flag) => !refused.includes(flag)));
  }
}
