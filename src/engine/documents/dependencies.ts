// Finds where the values that a selection reads are not what a run of the whole file would have made.
import type { Access, Statement } from '../../protocol/code';
import { declarersIn } from './needed-declarations';
import type { Picked } from './picking';
import { OUTSIDE, type ScopeRecord } from './scope-record';

/** Past this many statements that use what the selection does, those further up are not looked into. */
const MAX_CANDIDATES = 200;

export interface Lag {
  /** As the note says it. */
  reason: string;
  /** What has to run to make up for it, in the file's order. */
  statements: Statement[];
}

export interface Situation {
  text: string;
  statements: readonly Statement[];
  scope: ScopeRecord;
  /** What is about to run: the selection, and the declarations that it needs. */
  running: readonly Picked[];
  accessOf(statement: Statement): Promise<Access | undefined>;
  lineOf(statement: Statement): number;
}

class Dependencies {
  private readonly declarers: Map<string, Statement[]>;
  private readonly willRun: Set<number>;

  constructor(
    private readonly situation: Situation,
    private readonly end: number,
  ) {
    this.declarers = declarersIn(situation.statements);
    this.willRun = new Set(situation.running.map(({ start }) => start));
  }

  async find(asked: readonly Picked[]): Promise<Lag | undefined> {
    const { statements, scope, lineOf } = this.situation;
    const wanted = this.namesBehind(asked, true);
    const changers = await this.changersOf(wanted);
    const dirty = new Set<string>();
    let reason: string | undefined;
    const markDirty = (name: string, why: string): void => {
      dirty.add(name);
      reason ??= why;
    };

    for (const [statement, names] of changers)
      for (const name of names) {
        const declaredAt = this.timeOf(this.declarationOf(name)!);
        if (this.timeOf(statement) < declaredAt)
          markDirty(name, `Line ${lineOf(statement)} may change ${name}, and has not run`);
      }
    const declarations = [...wanted].flatMap((name) => this.declarationOf(name) ?? []);
    for (const statement of new Set(declarations)) {
      if (this.willRun.has(statement.start) || !scope.lastRunOf(statement)) continue;
      const madeAt = scope.lastRunOf(statement);
      const name = statement.declares.find((each) => wanted.has(each))!;
      for (const input of this.namesBehind([statement], false)) {
        const isChangedSince = ([changer, names]: [Statement, string[]]): boolean =>
          names.includes(input) &&
          changer.start < statement.start &&
          (scope.firstRunOf(changer) || this.timeOf(changer)) > madeAt;
        const source = this.declarationOf(input);
        const isEdited =
          !!source && scope.declarerOf(input) !== source.key && source.kind !== 'import';
        if (isEdited || scope.lastChangeOf(input) > madeAt || [...changers].some(isChangedSince))
          markDirty(name, `${name} was made from an earlier ${input}`);
        if (isEdited) dirty.add(input);
      }
    }
    if (!reason) return undefined;

    const needed = new Set<Statement>();
    for (let size = -1; needed.size > size;) {
      size = needed.size;
      for (const statement of [...declarations, ...changers.keys()]) {
        const names = changers.get(statement) ?? statement.declares;
        const inputs = [...this.namesBehind([statement], false)];
        if (![...names, ...inputs].some((name) => dirty.has(name))) continue;
        needed.add(statement);
        for (const name of names) dirty.add(name);
      }
    }
    return { reason, statements: statements.filter((each) => needed.has(each)) };
  }

  /** What runs now comes after all that has run. */
  private timeOf(statement: Statement): number {
    return this.willRun.has(statement.start) ? Infinity : this.situation.scope.lastRunOf(statement);
  }

  private declarationOf(name: string): Statement | undefined {
    const { scope } = this.situation;
    const all = scope.declarerOf(name) === OUTSIDE ? undefined : this.declarers.get(name);
    return (
      all?.find(({ start }) => this.willRun.has(start)) ??
      all?.find(({ key }) => key === scope.declarerOf(name)) ??
      all?.[0]
    );
  }

  /** The names that these read as they run, however indirectly, and if asked those that their functions will. */
  private namesBehind(users: readonly Picked[], withLater: boolean): Set<string> {
    const names = new Set(
      users.flatMap(({ uses, usesLater, locals = [] }) =>
        // A statement that calls anything may call its own functions too.
        [...uses, ...(withLater || uses.length ? usesLater : [])].filter(
          (name) => !locals.includes(name),
        ),
      ),
    );
    for (const name of names) {
      const { uses = [], usesLater = [] } = this.declarationOf(name) ?? {};
      for (const next of [...uses, ...usesLater]) names.add(next);
    }
    return names;
  }

  /** The statements above the selection that may change any of these, each with those. It adds what they read. */
  private async changersOf(wanted: Set<string>): Promise<Map<Statement, string[]>> {
    const { statements } = this.situation;
    const above = statements.filter(({ end, uses }) => end <= this.end && uses.length);
    const found = new Map<Statement, string[]>();
    let asked = 0;
    for (const statement of above.toReversed()) {
      const isAbove = (name: string): boolean =>
        (this.declarationOf(name)?.start ?? Infinity) < statement.start;
      const mayMatter = statement.uses.some(
        (name) => wanted.has(name) || this.declarationOf(name)?.hasFunctions,
      );
      if (!mayMatter || asked++ > MAX_CANDIDATES) continue;
      const reached = [...this.namesBehind([statement], false)];
      const names = reached.filter((name) => wanted.has(name) && isAbove(name));
      if (!names.length) continue;
      const changed = await this.changedBy(statement, reached, names);
      if (changed.length) found.set(statement, changed);
      for (const name of changed.length ? reached : []) wanted.add(name);
    }
    return new Map([...found].reverse());
  }

  private async changedBy(
    statement: Statement,
    reached: readonly string[],
    names: readonly string[],
  ): Promise<string[]> {
    const { accessOf, text } = this.situation;
    const functions = reached
      .flatMap((name) => this.declarationOf(name) ?? [])
      .filter(
        ({ hasFunctions, kind, uses }) => hasFunctions && (kind === 'function' || !uses.length),
      );
    const [own, ...called] = await Promise.all([statement, ...functions].map(accessOf));
    const written = [own, ...called].flatMap((each, at) => [
      ...(each?.writes ?? ['*']),
      ...(each?.assigns ?? []).filter((name) => !functions[at - 1]?.declares.includes(name)),
    ]);
    // `db.run(…)` on a line of its own is there for what it does.
    const receiver = /^(?:await\s+)?([\w$]+)\s*\??\./.exec(
      text.slice(statement.start, statement.end),
    )?.[1];
    return names.filter((name) => {
      const { kind } = this.declarationOf(name)!;
      const isPassed = kind !== 'import' && !!own?.passes.includes(name);
      return written.includes(name) || (isPassed && (written.includes('*') || name === receiver));
    });
  }
}

export function findLag(asked: readonly Picked[], situation: Situation): Promise<Lag | undefined> {
  return new Dependencies(situation, Math.max(...asked.map(({ start }) => start))).find(asked);
}
