// Owns the worker's lifetime: starts it on first use, interrupts it, and clears up when it ends.
import { SHUTDOWN_MS } from '../../protocol/limits';
import type { Status } from '../api/host-types';
import type { Run } from '../api/public-types';
import { ScopeRecord } from '../documents/scope-record';
import { Entry } from '../margin/entry';
import { oneHit } from '../margin/hits';
import { describeEnding, STATE_LOST, type Ending } from '../processes/endings';
import { Session } from '../session/session';
import type { Target } from '../targets/target';
import { MAX_WAIT_MS } from '../toolchains/waits';
import { within } from '../within';
import type { Workspace } from '../workspace';
import type { PendingRun } from './pending-run';
import { preloadingOf } from './preload';

export const INTERRUPTED = 'Interrupted';

export class Supervisor {
  /** Set while a worker is ready. */
  session: Session | undefined;
  status: Status = { state: 'stopped' };
  /** How often the user has interrupted, for work that is made of several runs. */
  interrupts = 0;
  private starting: Promise<Session> | undefined;
  /** An interrupt or a stop, which a later run must wait out. */
  private busy: Promise<void> = Promise.resolve();
  private readonly runs = new Set<PendingRun>();
  private details: Omit<Status, 'state'> = {};
  private readonly wholeLengths = new Map<string, number>();
  private stops = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly target: Target,
    private readonly onStatus: (status: Status) => void,
  ) {
    workspace.onToolchainStatus = () => this.announce();
  }

  isBusyApartFrom(run: PendingRun): boolean {
    return [...this.runs].some((other) => other !== run && this.session?.isRunning(other));
  }

  /** Starts the worker if need be. */
  started(): Promise<Session> {
    return this.busy.then(() => (this.starting ??= this.start()));
  }

  /** Has this worker and later ones keep in full what the file's runs show. */
  keepWholeHitsOf(file: string, length: number): void {
    if (this.wholeLengths.get(file) === length) return;
    this.wholeLengths.set(file, length);
    this.session?.worker.send({ type: 'keepWholeHits', file, length });
  }

  /** Starts a run. It asks for the session once to start the worker, and again when its turn comes. */
  run(begin: (session: (wanted?: 'fresh') => Promise<Session>) => PendingRun): Promise<Run> {
    const run = begin((wanted) => (wanted ? this.fresh() : this.started()));
    this.runs.add(run);
    this.announce();
    return run.result.finally(() => {
      this.runs.delete(run);
      this.announce();
    });
  }

  /** `note` goes on the code that was stopped. Only the user's own interrupt ends waiting runs too. */
  interrupt(note: string | undefined): Promise<void> {
    const { session } = this;
    if (note === INTERRUPTED) this.interrupts++;
    // Those that have not reached the worker end now, so that none slips in behind the interrupt.
    const { toolchains } = this.workspace;
    const wasWaiting = note === INTERRUPTED && toolchains.cancel();
    for (const run of note === INTERRUPTED ? this.runs : [])
      if (wasWaiting || !session?.isRunning(run)) run.end('interrupted');
    return this.inTurn(async () => {
      // A worker that waits for a module cannot answer, and would be taken for stuck.
      if (note === undefined) await within(MAX_WAIT_MS, toolchains.waits.idle());
      if (!session || session !== this.session) return;
      const { margin } = this.workspace;
      this.workspace.asking.withdraw();
      const stopped = await session.worker.interrupt();
      if (session !== this.session) return;
      if (!stopped && !this.target.can.restart)
        return this.workspace.say(this.target.whenStuck ?? 'It cannot be interrupted.');
      const active = [...this.runs].filter((run) => session.isRunning(run));
      const marked = new Set([
        ...active.map((run) => run.foremost),
        margin.execution(stopped?.execution),
      ]);
      session.forgetRuns();
      if (!stopped) {
        this.lose();
        session.worker.kill();
        await session.worker.ended;
      }
      const text = stopped
        ? note
        : `Interrupted by restarting the worker, ${this.workspace.readable ? 'as restricted mode has no other way' : 'which was blocked'}. ${STATE_LOST}`;
      const owners = [...marked]
        .filter((owner) => owner !== undefined)
        .filter((owner) => text ?? !owner.isLive);
      const content = { kind: 'info', hits: oneHit(text ?? INTERRUPTED) } as const;
      const loop = stopped?.loop && session.placements.spotOf(stopped.loop);
      for (const owner of owners) {
        const inLoop = loop && owner === owners[0] && Entry.at(loop, owner, content);
        if (inLoop) margin.add(inLoop);
        if (!inLoop || loop.snippet !== owner.snippet) margin.add(Entry.after(owner, content));
      }
      if (text && !stopped && !owners.length) session.noteEnding(text, true, undefined);
      if (text && (!stopped || owners.length)) this.workspace.say(text);
      for (const run of active) run.end('interrupted');
    });
  }

  /** Ends the worker, after its shutdown hooks. */
  stop(): Promise<void> {
    this.stops++;
    for (const run of this.runs) run.end('interrupted');
    this.workspace.asking.withdraw();
    this.workspace.toolchains.stop();
    return this.inTurn(async () => {
      const session = await this.starting?.catch(() => undefined);
      this.starting = this.session = undefined;
      await session?.worker.stop();
      this.workspace.toolchains.stop();
      this.lose();
    });
  }

  /** Lets the program end as under Node. That end is expected, so no note tells of it. */
  async finish(wait: number, hasFailed: boolean): Promise<number | undefined> {
    await this.busy;
    const { session } = this;
    if (!session) return this.details.exitCode;
    const { worker } = session;
    this.starting = this.session = undefined;
    const exit = (isNow: boolean): Promise<Ending | undefined> => {
      worker.send({ type: 'exit', isNow, hasFailed });
      return within(isNow ? Math.max(wait, SHUTDOWN_MS) : wait, worker.ended);
    };
    const isReachable = async (): Promise<boolean> =>
      worker.hasExited || !!(await worker.interrupt());
    let ending: Ending | undefined;
    if (await isReachable()) {
      await within(SHUTDOWN_MS, worker.query('shutDown', null));
      if (wait > 0 && !hasFailed) ending = await exit(false);
      if (!ending && (await isReachable())) ending = await exit(true);
    }
    worker.kill();
    await worker.ended;
    if (ending?.signal) this.workspace.say(describeEnding(ending));
    return ending && (ending.code ?? 1);
  }

  /** Ends the worker for one that the next run starts. Runs that have not reached it go on. */
  replace(session: Session): Promise<void> {
    return this.inTurn(async () => {
      if (session !== this.session) return;
      for (const run of this.runs) if (session.isRunning(run)) run.end('interrupted');
      this.starting = this.session = undefined;
      await session.worker.stop();
      this.lose();
    });
  }

  async restart(): Promise<void> {
    const wasStarted = !!this.starting;
    await this.stop();
    if (wasStarted) await (this.starting ??= this.start());
  }

  /** A worker in which a run can be what a new process's would. */
  private async fresh(): Promise<Session> {
    const session = await this.started();
    if (!this.target.can.restart || !(await session.worker.query('needsNewProcess', null)))
      return session;
    this.workspace.say('Starting a new worker, as only that undoes what an earlier run has done.');
    await this.replace(session);
    return this.started();
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.busy.then(action);
    this.busy = done.catch(() => {});
    return done;
  }

  private async start(): Promise<Session> {
    const { workspace, stops } = this;
    try {
      const { open, readable, remarkOn } = await this.target.connect(workspace.options);
      const session = new Session(open, workspace);
      const nodeVersion = await session.worker.ready;
      const remark = remarkOn?.(nodeVersion);
      if (remark) workspace.say(remark);
      workspace.readable = readable;
      this.details = { nodeVersion, ...(readable && { isRestricted: true }) };
      void session.worker.ended.then((ending) => this.ended(session, ending));
      this.session = session;
      for (const [file, length] of this.wholeLengths)
        session.worker.send({ type: 'keepWholeHits', file, length });
      const { shownFile, showsPrivates } = workspace.options;
      if (showsPrivates) session.worker.send({ type: 'showPrivates' });
      if (shownFile)
        session.worker.send({ type: 'showOnly', file: workspace.documents.named(shownFile).file });
      const preloading = preloadingOf(workspace, session);
      // A stop waits for this start, and the setup file might never end.
      if (preloading && stops === this.stops) {
        session.worker.send({ type: 'preloading' });
        await this.run(preloading);
        session.worker.send({ type: 'preloaded' });
      }
      return session;
    } catch (error) {
      this.starting = undefined;
      throw error;
    } finally {
      this.announce();
    }
  }

  private ended(session: Session, ending: Ending): void {
    if (session !== this.session) return;
    const text = this.target.endedText ?? describeEnding(ending);
    const active = [...this.runs].filter((run) => session.isRunning(run));
    this.details = { ...this.details, exitCode: ending.code ?? 1 };
    this.lose();
    session.noteEnding(text, ending.code === 0, active[0]?.foremost);
    this.workspace.say(text);
    for (const run of active) run.end('exited');
  }

  private lose(): void {
    this.workspace.asking.withdraw();
    this.starting = this.session = undefined;
    for (const document of this.workspace.documents.all()) document.scope = new ScopeRecord();
    this.workspace.margin.outdate();
    this.announce();
  }

  private announce(): void {
    const state = this.runs.size ? 'running' : this.session ? 'idle' : 'stopped';
    const status = { state, ...this.details, ...this.workspace.toolchains.status } as const;
    if (JSON.stringify(status) === JSON.stringify(this.status)) return;
    this.onStatus((this.status = status));
  }
}
