import { z } from 'zod';
import type { HostedRepl } from '../../../engine/api/host-types';
import type { Answer } from '../answer';
import { describeCall, describeRow } from '../calls';
import { choiceArguments, countTests, runFile } from '../file-run';
import { defineTool, fileArgument } from '../tool';

const FAILURES = 10;

async function summaryOf({ recording }: HostedRepl, answer: Answer): Promise<object> {
  const state = await recording.state().catch(() => undefined);
  if (!state) return { calls: 0 };
  if (state.isFull) answer.omit(`${state.missed} calls, which came after the recording was full`);
  const { calls: failed } = await recording.search('', true);
  if (failed.length > FAILURES) answer.omit('further calls that threw: use search_calls');
  return {
    calls: state.calls,
    threw: answer.list(
      failed.slice(0, FAILURES).map((call) => describeCall(call, answer)),
      () => 'further calls that threw: use search_calls',
    ),
    outermost: answer.list(
      (await recording.rows({ parent: 'own' })).map((row) => describeRow(row, answer)),
      (left) => `${left} outermost calls: use search_calls`,
    ),
  };
}

export const record = defineTool({
  name: 'record',
  title: 'Record a run',
  description: `Runs a file or a test as run does, and records every call of the project's own functions, with its arguments, variables and objects as they were. Gives the calls that threw and the outermost calls, each with a \`moment\` for search_calls, inspect and who_changed. For the running application, give \`application: "start"\` (a page reloads once), have the request or click made, then give \`"stop"\`. A recording lasts until the next run.`,
  runsCode: true,
  input: {
    file: fileArgument.optional(),
    ...choiceArguments,
    application: z
      .enum(['start', 'stop'])
      .optional()
      .describe('Instead of a file. It needs the user’s permission'),
  },
  async call({ file, application, ...choice }, context) {
    const { targets, answer } = context;
    if ((file === undefined) === (application === undefined))
      throw new Error('Give either file or application.');
    targets.searched = undefined;
    if (file !== undefined) {
      const { run, running, notes } = await runFile('record', { file, ...choice }, context);
      targets.recorded = 'worker';
      const outcome = { ...running.outcomeOf(run), tests: countTests(notes) };
      return { ...outcome, ...(await summaryOf(targets.worker, answer)) };
    }
    const all = (await targets.all('application')).filter(({ target }) => target.can.record);
    if (!all.length)
      throw new Error('Only an application under gloss dev or gloss start can be recorded.');
    targets.recorded = 'application';
    // A page that loads again does not answer.
    const asked = await Promise.allSettled(all.map(({ recording }) => recording[application!]()));
    const refused = asked.filter((each) => each.status === 'rejected');
    if (refused.length === all.length) throw refused[0]!.reason;
    if (application === 'start') return { recording: all.map(({ target }) => target.name) };
    const recordings = [];
    for (const repl of all)
      recordings.push({ in: repl.target.name, ...(await summaryOf(repl, answer)) });
    return { recordings };
  },
});
