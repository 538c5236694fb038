import type { Statement } from '../../protocol/code';

export const OUTSIDE = '\0outside';
const MAX_REMEMBERED = 2000;

/** What has run in a file's scope in the worker. */
export class ScopeRecord {
  /** The text of the last evaluation here. */
  evaluatedText: string | undefined;
  /** A text that ran as a module, whose statements have not been looked at yet. */
  unreadText: string | undefined;
  /** Its project's configuration or variables have changed since its declarations ran. */
  isOfOldToolchain = false;
  /** When each statement last ran, and when each name got another declaration, counted in statements. */
  private ran = new Map<string, number>();
  private firstRuns = new Map<string, number>();
  private readonly changes = new Map<string, number>();
  private time = 0;
  private readonly declarers = new Map<string, string>();

  /** The statements that last ran compiled for recording. */
  private readonly recorded = new Set<string>();

  get isUsed(): boolean {
    return this.unreadText !== undefined || this.ran.size + this.declarers.size > 0;
  }

  /** Declarations whose functions could not be recorded no longer count as having run. */
  forgetUnrecorded(statements: readonly Statement[]): void {
    for (const { key, declares, hasFunctions } of statements) {
      if (hasFunctions && !this.recorded.has(key)) for (const name of declares) this.forget(name);
    }
  }

  add({ key, declares }: Pick<Statement, 'key' | 'declares'>, isRecorded = false): void {
    this.recorded[isRecorded ? 'add' : 'delete'](key);
    this.ran.set(key, ++this.time);
    if (!this.firstRuns.has(key)) this.firstRuns.set(key, this.time);
    for (const name of declares) {
      if ((this.declarers.get(name) ?? key) !== key) this.changes.set(name, this.time);
      this.declarers.set(name, key);
    }
  }

  /** A console has given the name a value, which its file's declaration must not replace unasked. */
  declareOutside(name: string): void {
    this.declarers.set(name, OUTSIDE);
  }

  forget(name: string): void {
    this.declarers.delete(name);
  }

  /** The key of the statement that last declared a name. */
  declarerOf(name: string): string | undefined {
    return this.declarers.get(name);
  }

  /** 0 for never. */
  lastRunOf({ key }: Pick<Statement, 'key'>): number {
    return this.ran.get(key) ?? 0;
  }

  firstRunOf({ key }: Pick<Statement, 'key'>): number {
    return this.firstRuns.get(key) ?? 0;
  }

  lastChangeOf(name: string): number {
    return this.changes.get(name) ?? 0;
  }

  /** Whether running these statements would bring nothing that the scope lacks. */
  covers(statements: readonly Statement[]): boolean {
    const keys = new Set([OUTSIDE, ...statements.map(({ key }) => key)]);
    return statements.every(
      ({ kind, key, declares }) =>
        kind === 'type' ||
        (this.ran.has(key) && declares.every((name) => keys.has(this.declarers.get(name) ?? ''))),
    );
  }

  /** Forgets statements that are no longer in the file, once there are many. */
  tidy(statements: readonly Statement[]): void {
    if (this.ran.size < statements.length + MAX_REMEMBERED) return;
    const keys = new Set(statements.map(({ key }) => key));
    this.ran = new Map([...this.ran].filter(([key]) => keys.has(key)));
    this.firstRuns = new Map([...this.firstRuns].filter(([key]) => keys.has(key)));
  }
}
