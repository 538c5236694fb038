// A workspace has one runner's process at a time, which is kept for as long as it fits.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { planTestLaunch } from '../../processes/launch';
import type { Workspace } from '../../workspace';
import type { Runner } from './find-runner';
import { RunnerProcess } from './runner-process';

export class Runners {
  process: RunnerProcess | undefined;
  /** That of the latest run. */
  title: string | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly onExit: () => void,
  ) {}

  /** Rejects with a SetupError. */
  async processFor(runner: Runner, mayReuse: boolean): Promise<RunnerProcess> {
    const { options } = this.workspace;
    const { nodePath, nodeArgs, env, envFile } = options;
    const key = JSON.stringify([runner, nodePath, nodeArgs, env, envFile]);
    this.title = runner.title;
    if (mayReuse && this.process?.key === key && !this.process.hasExited) return this.process;
    void this.stop();
    const reporter = pathToFileURL(path.join(__dirname, 'test-reporter.js')).href;
    const added = runner.name === 'node' ? [`--test-reporter=${reporter}`] : [];
    const launch = await planTestLaunch(options, {
      ...runner,
      nodeArgs: [...runner.nodeArgs, ...added],
    });
    // Under Node's own runner, a file would report to that.
    delete launch.env.NODE_TEST_CONTEXT;
    this.process = new RunnerProcess(key, launch);
    void this.process.ended.then(this.onExit);
    return this.process;
  }

  async stop(): Promise<void> {
    const { process } = this;
    this.process = undefined;
    process?.kill();
    await process?.ended;
  }
}
