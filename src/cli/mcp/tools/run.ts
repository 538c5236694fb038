import { choiceArguments, countTests, runFile } from '../file-run';
import { listNotes } from '../notes';
import { defineTool, fileArgument } from '../tool';

export const run = defineTool({
  name: 'run',
  title: 'Run a file or a test',
  description: `Runs a file as a new process would, and gives its notes: the value of each top-level statement, each log and each error, with its file:line. A test file runs under the project's own Vitest, Jest, Mocha or node:test. Then the notes are each test's verdict and the values inside the tests and the code that they call, so run one test to see why it fails. Open a note's value with inspect.`,
  runsCode: true,
  input: { file: fileArgument, ...choiceArguments },
  async call(input, context) {
    const { run: ended, running, notes } = await runFile('evaluate', input, context);
    const said = notes.map(({ text }) => text);
    return {
      ...running.outcomeOf(ended, said),
      tests: countTests(notes),
      notes: listNotes(notes, context.answer, {
        more: () => 'run one test, or use read_notes with target "worker" and a file',
      }),
    };
  },
});
