import { defineTool } from '../tool';

export const restart = defineTool({
  name: 'restart',
  title: 'Restart the worker',
  description: `Ends your own worker, with the servers and timers that it started, and forgets all values, notes and recordings. Its shutdown hooks run. Use it when state is confusing or a port is taken; edits to files need no restart. The user's editor and application are not touched.`,
  runsCode: true,
  input: {},
  async call(_input, { targets }) {
    await targets.worker.restart();
    targets.worker.clear();
    return { status: 'ok' };
  },
});
