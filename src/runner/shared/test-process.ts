// The process in which the tests run: it has the runtime, and gets its modules instrumented.
import { createHash } from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { chunkIdIn, INLINE_MAP, INSTRUMENTS, SELECTED } from '../../protocol/instrumented';
import { isInstalled } from '../../protocol/packages';
import type { TestEvent, TestPlan, TestQuestions, TestRuntime } from '../../protocol/test-messages';
import { loadTestRuntime } from '../../worker/load-runtime';
import type { Pipe } from './pipe';
import { unsaved } from './unsaved';

/** What Vitest and Jest put around a module before they compile it. */
const WRAPPERS = [
  /^('use strict';async \([^)]*\)=>\{\{)([^]*)(\n\}\})$/,
  /^(\(\{"Object\.<anonymous>":function\([^)]*\)\{)([^]*)(\n\}\}\);?)$/,
];

const MAX_READS = 2000;

type Options = { filename?: string; identifier?: string; columnOffset?: number } | undefined;

export type Ending = Omit<TestEvent & { type: 'ended' }, 'type'>;

export class TestProcess {
  readonly runtime: TestRuntime;
  plan: TestPlan | undefined;
  /** The global objects of the process, and of the realms that were made in it. */
  readonly globals: WeakRef<object>[] = [];
  /** The JSON of a source map that the runner keeps apart from the code. */
  mapOf: (script: string) => string | undefined = () => undefined;
  onBegin: () => void = () => {};
  /** Told as the test file starts to run. */
  onTestFile: (global: typeof globalThis) => void = () => {};
  private known: ReturnType<TestQuestions['known']> | undefined;
  private readonly read = new Set<string>();

  constructor(readonly pipe: Pipe) {
    this.runtime = loadTestRuntime({
      write: pipe.write,
      codeOf: (chunk) => pipe.ask('codeOf', chunk),
      onTestFile: (global) => this.onTestFile(global),
      halt: () => {
        this.end({ failures: [], isReusable: false });
        for (;;) this.rest();
      },
    });
    this.equip(globalThis);
  }

  begin(plan = this.pipe.ask('plan', null)): TestPlan {
    this.plan = plan;
    this.read.clear();
    this.known = undefined;
    unsaved.texts = plan.unsaved;
    this.pipe.tell({ type: 'joined', pid: process.pid });
    this.runtime.begin(plan);
    this.onBegin();
    return plan;
  }

  /** `ending` is left out where another process tells of it. */
  end(ending?: Ending): void {
    unsaved.onRead = undefined;
    const hasLeftovers = this.runtime.end();
    if (ending)
      this.pipe.tell({ type: 'ended', ...ending, isReusable: ending.isReusable && !hasLeftovers });
    this.pipe.tell({ type: 'resting' });
  }

  /** Answers queries until another run is asked for. */
  rest(): void {
    for (let request = this.pipe.next(); request.type !== 'run'; request = this.pipe.next())
      this.runtime.serve(request);
  }

  /** Code of the project's is about to run. */
  loading(): void {
    if (!this.plan) this.begin();
    this.runtime.loading();
    unsaved.onRead ??= (file) => this.noteRead(file);
  }

  /** `shift` is how many columns stacks count before the code. */
  instrument(script: string, code: string, shift = 0): string {
    const file = script.startsWith('file:') ? fileURLToPath(script) : path.normalize(script);
    const isOwn = path.isAbsolute(file) && !isInstalled(file) && path.dirname(file) !== __dirname;
    if (!isOwn || chunkIdIn(code) !== undefined) return code;
    this.loading();
    const mapped = code + this.mapCommentOf(script);
    const digest = createHash('sha1').update(mapped).digest('base64');
    const known = (this.known ??= this.pipe.ask('known', null) ?? {})[file];
    if (known?.[0] === digest) this.pipe.tell({ type: 'loaded', file });
    const made =
      known?.[0] === digest
        ? known[1]
        : this.pipe.ask('instrument', { file, code: mapped, digest });
    if (made === undefined) return code;
    this.runtime.noteScript(script, chunkIdIn(made)!, shift);
    return made;
  }

  /** For runners that compile modules themselves. */
  watchVm(): void {
    const wrapped = (code: string, options: Options): string => {
      const [, before, inner, after] = WRAPPERS.map((each) => each.exec(code)).find(Boolean) ?? [];
      if (!options?.filename) return code;
      // The engine must hear of a file in any wrapper, and the gate be shut for it.
      if (before === undefined) return this.instrument(options.filename, code);
      const shift = before.length + (options.columnOffset ?? 0);
      return before + this.instrument(options.filename, inner!, shift) + after!;
    };
    const bare = (code: string, options: Options): string => {
      const script = options?.filename ?? options?.identifier;
      return script ? this.instrument(script, code) : code;
    };
    const intercept = (key: string, change: typeof bare, optionsAt = 1): void => {
      const changed = (args: unknown[]): unknown[] =>
        typeof args[0] === 'string'
          ? args.with(0, change(args[0], args[optionsAt] as Options))
          : args;
      const original = Reflect.get(vm, key) as (() => unknown) | undefined;
      if (!original) return;
      const proxy: unknown = new Proxy(original, {
        apply: (_, self, args) => Reflect.apply(original, self, changed(args)),
        construct: (_, args, target) =>
          Reflect.construct(original, changed(args), target === proxy ? original : target),
      });
      Reflect.set(vm, key, proxy);
    };
    intercept('Script', wrapped);
    intercept('runInThisContext', wrapped);
    intercept('runInContext', wrapped, 2);
    intercept('compileFunction', bare, 2);
    intercept('SourceTextModule', bare);
    const { createContext } = vm;
    vm.createContext = (...args) => this.equip(createContext(...args));
    syncBuiltinESMExports();
  }

  private mapCommentOf(script: string): string {
    const map = this.mapOf(script);
    return map ? `${INLINE_MAP}application/json;base64,${Buffer.from(map).toString('base64')}` : '';
  }

  private noteRead(file: string): void {
    const isData = /\.(?!([cm]?[jt]sx?|map)$)\w+$/.test(file) && !isInstalled(file);
    const isInput = isData && !file.startsWith(this.plan!.cacheFolder);
    if (!isInput || this.read.has(file) || this.read.size >= MAX_READS) return;
    this.read.add(file);
    this.pipe.tell({ type: 'read', file });
  }

  private equip<Global extends object>(global: Global): Global {
    const { runtime } = this;
    this.globals.push(new WeakRef(global));
    const instruments = (
      realm: typeof globalThis,
      chunk: number,
      table: string,
      url?: string,
    ): object => {
      // Another thread has had an ES module instrumented.
      if (url) runtime.noteScript(url, chunk, 0);
      return runtime.instrumentsFor(realm, chunk, table);
    };
    Reflect.defineProperty(global, INSTRUMENTS, { value: instruments, configurable: true });
    Reflect.defineProperty(global, SELECTED, { value: runtime.selected, configurable: true });
    return global;
  }
}
