// Answers the questions for which a worker blocks.
import type { Question, Questions, Resolution } from '../../protocol/worker-messages';
import { locationOf, type Placements } from '../documents/placements';
import type { Workspace } from '../workspace';
import { loadAhead } from './load-ahead';
import type { Modules } from './modules';
import { sourceAt } from './source-at';

type Input<Name extends keyof Questions> = Parameters<Questions[Name]>[0];

export class Answers {
  private trustsFiles = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly modules: Modules,
    private readonly placements: Placements,
  ) {}

  /** Files may have been made or removed since the last resolution. */
  doubtFiles(): void {
    this.trustsFiles = false;
  }

  /** The worker waits for it, so it never rejects. */
  to(question: Question): Promise<unknown> {
    return this.find(question).catch(({ message }: Error) => {
      const failures = {
        load: { error: { name: 'Error', message } },
        resolve: { kind: 'package' },
        locate: [],
        input: {},
        source: undefined,
        access: undefined,
        declaredEnum: undefined,
      };
      return failures[question.name];
    });
  }

  private async find({ name, input }: Question): Promise<unknown> {
    const { workspace, placements } = this;
    switch (name) {
      case 'load':
        return workspace.toolchains.waits.during(this.load(input));
      case 'resolve':
        return workspace.toolchains.waits.during(this.resolve(input));
      case 'input':
        return (await workspace.asking.ask(input.prompt)) ?? { isInterrupted: true };
      case 'access':
        return workspace.compiler.call('access', { text: input, language: 'js' });
      case 'declaredEnum':
        return workspace.toolchains.waits.during(
          this.modules.types.declaredEnum(input.file, input.name),
        );
      case 'source':
        return sourceAt(input, placements, workspace);
      case 'locate':
        return input
          .map((place) => placements.spotOf(place))
          .map((spot) => spot && locationOf(spot));
    }
  }

  private async resolve(request: Input<'resolve'>): Promise<Resolution> {
    if (!this.trustsFiles) void this.workspace.compiler.call('forgetFiles', null).catch(() => {});
    this.trustsFiles = true;
    const found = await this.modules.built.resolve(request);
    // What is missing may be there by the next time.
    if (found.file === undefined) this.doubtFiles();
    return found;
  }

  private async load(request: Input<'load'>): Promise<ReturnType<Questions['load']>> {
    const source = await this.modules.load(request);
    if (!('chunk' in source)) return source;
    const ahead = await loadAhead(source.chunk, {
      resolve: (specifier, { file: from, query }) =>
        this.resolve({ specifier, from, query, mode: 'import' }),
      loadIfNew: (module) => this.modules.loadIfNew(module),
    });
    return { ...source, ahead };
  }
}
