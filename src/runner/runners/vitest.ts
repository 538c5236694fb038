// Runs a file under the project's Vitest, which stays for the next run with what it has compiled.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInstalled } from '../../protocol/packages';
import type { TestPlan } from '../../protocol/test-messages';
import { failureOf } from '../shared/failures';
import type { Pipe } from '../shared/pipe';
import type { Ending } from '../shared/test-process';
import { unsaved } from '../shared/unsaved';
import { Forks } from './vitest-forks';
import { failureIn, isTest, resultOf, tasksUnder, type Task } from './vitest-tasks';

interface Graph {
  fileToModulesMap: Map<string, unknown>;
  onFileChange(file: string): void;
}

interface Server {
  moduleGraph: Graph;
  environments?: Record<string, { moduleGraph: Graph }>;
}

interface Project {
  config: Record<string, unknown> & { pool?: string; browser?: { enabled?: boolean } };
  vite?: Server;
  server: Server;
}

/** A list of a project and a file at first, and later an object. */
type Specification = { moduleId?: string; project?: Project; 0?: Project; 1?: string };

interface Vitest extends Project {
  projects: Project[];
  pool?: { close?(): Promise<void> };
  state: { getFiles(): Task[]; getUnhandledErrors(): unknown[] };
  start(filters: string[]): Promise<unknown>;
  runFiles(specifications: Specification[], ...rest: unknown[]): Promise<unknown>;
  invalidateFile?(file: string): void;
}

interface Api {
  createVitest(mode: 'test', options: object): Promise<Vitest>;
  parseCLI(argv: string[]): { options: object };
}

/** A thread cannot be kept for its values, nor started ahead. A process is in no way less. */
const POOLS: Record<string, string> = {
  threads: 'forks',
  forks: 'forks',
  vmThreads: 'vmForks',
  vmForks: 'vmForks',
};

const OPTIONS = {
  watch: false,
  run: true,
  ui: false,
  api: false,
  open: false,
  update: false,
  cache: false,
  fsModuleCache: false,
  changed: false,
  allowOnly: true,
  passWithNoTests: true,
  includeTaskLocation: true,
  coverage: { enabled: false },
  typecheck: { enabled: false },
  maxWorkers: 1,
  minWorkers: 1,
};

const isSameFile = (a: string | undefined, b: string): boolean => !!a && path.resolve(a) === b;

const graphsOf = ({ projects }: Vitest): Graph[] =>
  projects.flatMap((project) => {
    const server = project.vite ?? project.server;
    return Object.values(server.environments ?? { server }).map(({ moduleGraph }) => moduleGraph);
  });

function useProcesses({ config }: Project): void {
  config.pool = POOLS[config.pool ?? 'forks'] ?? config.pool;
  config.isolate = true;
  // It would keep unsaved text on the disk.
  for (const each of [config, config.experimental ?? {}]) Reflect.set(each, 'fsModuleCache', false);
  config.includeTaskLocation = true;
  // Where the variable CI is set, a snapshot that is new would fail.
  Reflect.set(config.snapshotOptions ?? {}, 'updateSnapshot', 'new');
  const options = config.poolOptions as Record<string, object> | undefined;
  const one = { singleFork: false, isolate: true, minForks: 1, maxForks: 1 };
  for (const pool of options ? ['forks', 'vmForks'] : [])
    options![pool] = { ...options![pool], ...one };
}

export class VitestHost {
  private readonly forks = new Forks();
  /** One for each command that has been tried. */
  private readonly instances: Vitest[] = [];
  private readonly times = new Map<string, number | undefined>();

  constructor(private readonly pipe: Pipe) {}

  async run(plan: TestPlan): Promise<Ending> {
    unsaved.texts = plan.unsaved;
    this.forgetChanged();
    for (const [at, command] of plan.commands.entries()) {
      try {
        this.instances[at] ??= await this.create(plan, command);
      } catch (error) {
        return { failures: [failureOf(error)], problem: 'configuration', isReusable: false };
      }
      const ending = await this.runIn(this.instances[at], plan.file);
      if (ending) return ending;
    }
    return { failures: [], problem: 'notIncluded', isReusable: false };
  }

  prepareNext(): void {
    this.forks.startSpare();
  }

  private async create({ folder }: TestPlan, command: readonly string[]): Promise<Vitest> {
    Object.assign(process.env, { TEST: 'true', VITEST: 'true' }).NODE_ENV ??= 'test';
    const { exports } = createRequire(__filename)(path.join(folder, 'package.json')) as {
      exports: Record<string, { default: string }>;
    };
    const entry = pathToFileURL(path.join(folder, exports['./node']!.default)).href;
    const api = (await import(entry)) as Api;
    const { options } = command.length ? api.parseCLI(['vitest', ...command]) : { options: {} };
    const vitest = await api.createVitest('test', {
      ...options,
      ...OPTIONS,
      reporter: undefined,
      reporters: [{}],
    });
    [vitest, ...vitest.projects].forEach(useProcesses);
    return vitest;
  }

  /** Nothing if the file is not among its tests. */
  private async runIn(vitest: Vitest, file: string): Promise<Ending | undefined> {
    const found: { project?: Project; isRefused?: boolean } = {};
    // A filter is part of a path, and a file may be in several projects.
    vitest.runFiles = async (all, ...rest) => {
      const own = all.filter((each) => isSameFile(each.moduleId ?? each[1], file));
      const isInNode = ({ config }: Project): boolean =>
        !config.browser?.enabled && config.pool! in POOLS;
      const chosen = own.find((each) => isInNode(each.project ?? each[0]!));
      found.project = chosen && (chosen.project ?? chosen[0]);
      found.isRefused = !chosen && own.length > 0;
      const { runFiles } = Object.getPrototypeOf(vitest) as Vitest;
      return chosen && runFiles.call(vitest, [chosen], ...rest);
    };
    const failures = await vitest.start([file]).then(
      () => [],
      (error: unknown) => (found.project ? [failureOf(error)] : []),
    );
    if (found.isRefused) return { failures, problem: 'notInNode', isReusable: true };
    if (!found.project) return undefined;
    if (this.forks.working.size) {
      await vitest.pool?.close?.();
      vitest.pool = undefined;
    }
    await this.forks.told;
    this.noteTimes();

    const tasks = vitest.state
      .getFiles()
      .filter(({ filepath }) => isSameFile(filepath, file))
      .slice(-1)
      .flatMap(tasksUnder);
    for (const task of tasks.filter(isTest))
      this.pipe.tell({ type: 'result', result: resultOf(task) });
    const ofSuites = tasks.flatMap((task) => (isTest(task) ? [] : (task.result?.errors ?? [])));
    const isIgnoring = vitest.config.dangerouslyIgnoreUnhandledErrors;
    const unhandled = isIgnoring ? [] : vitest.state.getUnhandledErrors();
    return {
      failures: [...failures, ...[...ofSuites, ...unhandled].map(failureIn)],
      isReusable: true,
    };
  }

  private timeOf(file: string): number | undefined {
    return path.isAbsolute(file) && !file.includes('\0')
      ? fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs
      : undefined;
  }

  private noteTimes(): void {
    for (const graph of this.instances.flatMap(graphsOf))
      for (const file of graph.fileToModulesMap.keys())
        if (!isInstalled(file) && !this.times.has(file)) this.times.set(file, this.timeOf(file));
  }

  private forgetChanged(): void {
    for (const [file, before] of this.times) {
      const now = this.timeOf(file);
      if (now === before) continue;
      this.times.set(file, now);
      for (const vitest of this.instances) {
        vitest.invalidateFile?.(file);
        for (const graph of graphsOf(vitest)) graph.onFileChange(file);
      }
    }
  }
}
