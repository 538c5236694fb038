// A tool that restarts a process learns of its files from the loader, which under Gloss is not its own.
import Module from 'node:module';

type Handler = (module: object, file: string) => unknown;

/** Gives what tells the tool of a file. */
export function watcherOfProcess(): ((file: string) => void) | undefined {
  const send = process.send?.bind(process);
  if (process.env.WATCH_REPORT_DEPENDENCIES && send)
    return (file) => void send({ 'watch:require': [file] });

  const { _extensions: handlers } = Module as unknown as { _extensions: Record<string, Handler> };
  const handler = handlers['.ts'];
  if (!handler || !process.execArgv.some((each) => /tsx[\\/]dist[\\/]preflight/.test(each)))
    return undefined;
  return (file) => {
    try {
      handler({ id: file, filename: file, exports: {}, _compile() {} }, file);
    } catch {
      // tsx tells its watcher before it compiles, and what it compiles here is never run.
    }
  };
}
