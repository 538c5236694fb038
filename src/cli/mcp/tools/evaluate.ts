import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import type { ErrorReport } from '../../../engine/api/host-types';
import type { Run } from '../../../engine/api/public-types';
import { PLAIN } from '../../../engine/evaluation/console-input';
import { Running, TIME_LIMIT } from '../running';
import { hasScope } from '../targets';
import { defineTool, fileArgument, targetArgument, TARGETS, timeoutArgument } from '../tool';

/** No file has this name, and no console lists a scope that starts so. */
const OUTSIDE = '[agent]';
const HALF_LOADED =
  'The file threw as it loaded, so it has only the names that were set by then. A test file needs run.';

export const evaluate = defineTool({
  name: 'evaluate',
  title: 'Evaluate code in a file’s scope',
  description: `Runs JavaScript or TypeScript in the top-level scope of a file, and gives the last statement's value. All the file's names are there, exported or not, so \`parsePrice("1,5")\` calls its private function. The file is imported first, and again when it or what it imports has changed on disk. \`await\` and \`import\` work, and what you declare stays for later calls. Effects are real: files are written and requests are sent.`,
  runsCode: true,
  input: {
    file: fileArgument
      .optional()
      .describe('Path, relative to the project. Leave it out for an empty scope'),
    code: z.string().min(1),
    target: targetArgument.describe(`Where it runs, by default \`worker\`. ${TARGETS}`),
    timeoutMs: timeoutArgument,
  },
  async call({ file: given, code, target = 'worker', timeoutMs }, context) {
    const { targets, answer } = context;
    const { options, timeLimit = TIME_LIMIT } = targets.settings;
    const file = given === undefined ? undefined : targets.fileOf(given);
    const repl = await targets.holding(target, file);
    const running = new Running(repl, context, timeoutMs ?? timeLimit);
    const prints = { ...PLAIN, isAsHover: true };
    const enter = (scope: string, text: string): Promise<Run> =>
      running.limited(repl.console.enter({ file: scope, text, prints, isStrict: false }));

    // What the user has in an editor or an application is taken as it stands.
    const mustLoad = !!file && (target === 'worker' || !(await hasScope(repl, file)));
    if (mustLoad && target !== 'worker' && target !== 'editor')
      throw new Error(`The application has not loaded ${given}.`);
    return running.during(async () => {
      const outside = path.join(file ? path.dirname(file) : options.root, OUTSIDE);
      const url = file && JSON.stringify(pathToFileURL(file).href);
      const loaded = mustLoad ? await enter(outside, `void (await import(${url}))`) : undefined;
      if (loaded && loaded.status !== 'ok' && loaded.status !== 'error') {
        running.remarks.unshift(`${given} did not finish loading, so the code was not run.`);
        return running.outcomeOf(loaded);
      }
      const run = await enter(file ?? outside, code);
      const failure = loaded?.error && withoutInputs(loaded.error);
      if (failure) running.remarks.unshift(HALF_LOADED);
      return {
        ...running.outcomeOf({ ...run, error: run.error && withoutInputs(run.error) }),
        loadError: failure && answer.error(failure),
        in: target === 'worker' ? undefined : repl.target.name,
      };
    });
  },
});

/** A frame of the input itself is no place in the project. */
const withoutInputs = (error: ErrorReport): ErrorReport => ({
  ...error,
  frames: error.frames.filter(({ file }) => !/^REPL\d+$/.test(file)),
});
