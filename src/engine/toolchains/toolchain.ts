// One project's Vite or Next: started on demand, and again when it dies or its configuration changes.
import path from 'node:path';
import { TOOLCHAIN_CALL_MS, TOOLCHAIN_START_MS } from '../../protocol/limits';
import type { Location } from '../../protocol/places';
import type {
  Started,
  ToolchainOperations,
  ToolchainProblem,
} from '../../protocol/toolchain-messages';
import type { HostOptions } from '../api/host-types';
import { planToolchainLaunch } from '../processes/launch';
import { stampOf } from '../text/read-text';
import { within } from '../within';
import { TOOL_NAMES, type Project } from './projects';
import { removeBundledConfig, ToolchainProcess } from './toolchain-process';

export class ToolchainFailure extends Error {
  constructor(
    /** `unavailable`: it does not start. `refused`: it has found fault with the code. */
    readonly kind: 'unavailable' | 'refused' | 'cancelled',
    message: string,
    readonly location?: Location,
  ) {
    super(message);
  }
}

const CANCELLED = 'cancelled';
/** What made a start fail may have been mended in a file that is not watched. */
const RETRY_MS = 5000;
/** It holds a few hundred megabytes, and a monorepo can have many. */
const IDLE_MS = 10 * 60_000;

interface Life {
  process?: ToolchainProcess;
  ready: Promise<Started>;
  started?: Started;
  isCancelled?: boolean;
  failed?: { failure: ToolchainFailure; retryAt: number };
}

export interface ToolchainHost {
  options(): HostOptions;
  onStatus(): void;
  /** What it has built is no longer what it would build. */
  onReconfigured(project: Project): void;
}

export class Toolchain {
  private life: Life | undefined;
  private hasFailed = false;
  private idleTimer: NodeJS.Timeout | undefined;
  private readonly stamps = new Map<string, string>();

  constructor(
    public project: Project,
    private readonly host: ToolchainHost,
  ) {}

  get started(): Started | undefined {
    return this.life?.started;
  }

  get failure(): ToolchainFailure | undefined {
    return this.life?.failed?.failure;
  }

  get isStarting(): boolean {
    return !!this.life && !this.life.started && !this.life.failed;
  }

  /** Whether it has been needed since the worker started. */
  get isInUse(): boolean {
    return this.stamps.size > 0;
  }

  /** Notices changes to its configuration. */
  refresh(project: Project): void {
    const hasMoved =
      project.configFile !== this.project.configFile || project.mode !== this.project.mode;
    this.project = project;
    if (
      this.isInUse &&
      (hasMoved || [...this.stamps].some(([file, id]) => stampOf(file).id !== id))
    ) {
      this.end();
      for (const file of this.stamps.keys()) this.stamps.set(file, stampOf(file).id);
      this.host.onReconfigured(project);
    } else if (this.life?.failed && Date.now() > this.life.failed.retryAt) this.life = undefined;
  }

  /** Rejects with a ToolchainFailure. */
  ready(): Promise<Started> {
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.life?.process?.end('It was idle.'), IDLE_MS).unref();
    if (this.life?.started && this.life.process?.ending !== undefined) this.life = undefined;
    if (this.life) return this.life.ready;
    const life: Life = { ready: Promise.resolve().then(() => this.start(life)) };
    this.life = life;
    this.host.onStatus();
    void life.ready.catch(() => {}).then(() => this.host.onStatus());
    return life.ready;
  }

  async call<Name extends 'resolve' | 'build'>(
    operation: Name,
    input: Parameters<ToolchainOperations[Name]>[0],
    mayRetry = true,
  ): Promise<ReturnType<ToolchainOperations[Name]>> {
    await this.ready();
    const process = this.life?.process;
    const outcome = process
      ? await within(TOOLCHAIN_CALL_MS, process.call(operation, input))
      : { ending: CANCELLED };
    if (!outcome) {
      const location = await process?.findHang();
      this.end();
      const message = `A plugin has not answered in ${TOOLCHAIN_CALL_MS / 1000} s.`;
      throw this.failureOf('refused', 'hangs', { message, location });
    }
    if ('output' in outcome) return outcome.output;
    if ('problem' in outcome)
      throw new ToolchainFailure('refused', outcome.problem.message, outcome.problem.location);
    if (outcome.ending === CANCELLED) throw this.cancellation();
    if (mayRetry) return this.call(operation, input, false);
    throw this.failureOf('refused', 'stopped twice', { message: outcome.ending });
  }

  watch(files: readonly (string | undefined)[]): void {
    for (const file of files)
      if (file && !this.stamps.has(file)) this.stamps.set(file, stampOf(file).id);
  }

  /** Ends it if anything waits for it. Gives whether that was so. */
  cancel(): boolean {
    const isBusy = this.isStarting || !!this.life?.process?.isBusy;
    if (isBusy) this.end();
    return isBusy;
  }

  end(): void {
    if (this.life) this.life.isCancelled = true;
    this.life?.process?.end(CANCELLED);
    this.life = undefined;
  }

  private cancellation(): ToolchainFailure {
    return new ToolchainFailure(
      'cancelled',
      `Waiting for ${TOOL_NAMES[this.project.tool]} was cancelled.`,
    );
  }

  private failureOf(
    kind: ToolchainFailure['kind'],
    what: string,
    { message, location }: ToolchainProblem,
  ): ToolchainFailure {
    const { root, tool, configFile } = this.project;
    const file = location?.file ?? (kind === 'unavailable' ? configFile : undefined);
    const place = file
      ? ` (${path.relative(root, file)}${location ? `:${location.line}` : ''})`
      : '';
    return new ToolchainFailure(kind, `${TOOL_NAMES[tool]} ${what}${place}: ${message}`, location);
  }

  private async start(life: Life): Promise<Started> {
    const { tool, root, configFile, mode } = this.project;
    const inRoot = ['.env', 'svelte.config.js', 'svelte.config.ts'].map((name) =>
      path.join(root, name),
    );
    this.watch([configFile, ...inRoot]);
    const fail = (problem: ToolchainProblem, retryAt: number): never => {
      const failure = this.failureOf('unavailable', 'did not start', problem);
      life.failed = { failure, retryAt };
      this.hasFailed = true;
      this.watch([problem.location?.file]);
      throw failure;
    };
    const options = this.host.options();
    if (options.restricted) fail({ message: 'Restricted mode runs no configuration.' }, 0);

    const since = Date.now();
    const launch = await planToolchainLaunch(options, root).catch(({ message }: Error) =>
      fail({ message }, 0),
    );
    if (life.isCancelled) throw this.cancellation();
    const process = (life.process = new ToolchainProcess(launch));
    const request = { tool: tool as 'vite' | 'next', root, configFile, mode };
    const outcome = await within(TOOLCHAIN_START_MS, process.call('start', request));
    if (outcome && 'output' in outcome) {
      this.watch(outcome.output.configFiles);
      if (this.hasFailed) this.host.onReconfigured(this.project);
      this.hasFailed = false;
      return (life.started = outcome.output);
    }

    const location = outcome ? undefined : await process.findHang();
    process.end('It did not start.');
    if (configFile) removeBundledConfig(configFile, since);
    if (life.isCancelled) throw this.cancellation();
    if (!outcome)
      return fail(
        { message: `It hangs, and was stopped after ${TOOLCHAIN_START_MS / 1000} s.`, location },
        Infinity,
      );
    return fail(
      'problem' in outcome ? outcome.problem : { message: outcome.ending },
      Date.now() + RETRY_MS,
    );
  }
}

export const withoutToolchain = ({ message }: ToolchainFailure): string =>
  `Ran without its toolchain. ${message}`;
