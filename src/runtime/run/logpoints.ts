// An editor's logpoints, each of which logs a message with the values of its line.
import type { Place } from '../../protocol/places';
import { FIRST_SERVED_CHUNK } from '../../protocol/served';
import type { LogpointCode, LogpointsRequest } from '../../protocol/worker-messages';
import { flush } from '../channel';
import { errorText } from '../errors/error-report';
import { inspection } from '../inspection';
import { listenAtStops, type Listener } from '../probes/stops';
import { programError, realm } from '../realm';
import { Binding } from '../scopes/binding';
import { Scope } from '../scopes/scope';
import { loggedText } from './log-text';
import { SampledLog } from './sampled-log';
import { Steps, type Module } from './steps';

/** A module in which a name may be one of several instances' own. */
export type Home = Module & { isAmbiguous?(name: string): boolean };

const HIT_TESTS: Record<string, (hit: number, count: number) => boolean> = {
  '>': (hit, count) => hit > count,
  '>=': (hit, count) => hit >= count,
  '<': (hit, count) => hit < count,
  '<=': (hit, count) => hit <= count,
  '%': (hit, count) => hit % count === 0,
};

/** An expression of a logpoint may call the code that it stands in. */
const evaluation = { isUnderWay: false };

const failureOf = (error: unknown): string => `[${errorText(error)}]`;

class Logpoint implements Listener {
  private locals: Record<string, unknown> = {};
  private functions: (() => unknown)[] | undefined;
  private hits = 0;
  private log: { chunk: number; sampled: SampledLog } | undefined;

  constructor(
    public code: LogpointCode,
    private readonly home: Home,
  ) {}

  lineIn(chunk: number): number {
    const { lines, line } = this.code;
    return lines[chunk] ?? (chunk >= FIRST_SERVED_CHUNK ? line : 0);
  }

  reached(place: Place, locals: Record<string, unknown>): void {
    if (evaluation.isUnderWay || inspection.isPure) return;
    evaluation.isUnderWay = true;
    this.locals = locals;
    try {
      const [condition, ...expressions] = (this.functions ??= this.link());
      const self = this.code.locals.includes('this') ? this.read('this', 'current') : undefined;
      if (!condition!.call(self) || !this.counts()) return;
      this.logAt(place).hit(expressions.map((each) => attempt(each, self)));
    } catch (error) {
      this.logAt(place).hit([failureOf(error)]);
    } finally {
      evaluation.isUnderWay = false;
      this.locals = {};
    }
  }

  remove(): void {
    this.log?.sampled.remove();
  }

  private counts(): boolean {
    const [operator, count] = this.code.hits ?? ['>', 0];
    this.hits++;
    return HIT_TESTS[operator]?.(this.hits, count) ?? this.hits === count;
  }

  private logAt(place: Place): SampledLog {
    if (this.log?.chunk !== place.chunk) {
      this.remove();
      const { words } = this.code;
      const format = (values: readonly unknown[]): string =>
        words[0] + values.map((each, at) => loggedText(each) + (words[at + 1] ?? '')).join('');
      this.log = { chunk: place.chunk, sampled: new SampledLog(place, format) };
    }
    return this.log.sampled;
  }

  private link(): (() => unknown)[] {
    const { chunk } = this.code;
    const scope = new Scope(this.home.scope.own);
    for (const name of chunk.steps.flatMap(({ bindings }) => bindings)) {
      const binding = new Binding(name, scope);
      binding.link({
        read: () => this.read(name, 'current'),
        probe: () => this.read(name, 'probe'),
      });
      scope.bindings.set(name, binding);
    }
    return new Steps(chunk, this.home, scope).asExpression()() as (() => unknown)[];
  }

  private read(name: string, how: 'current' | 'probe'): unknown {
    if (Object.hasOwn(this.locals, name)) return this.locals[name];
    if (this.code.locals.includes(name) || this.home.isAmbiguous?.(name))
      throw programError(realm.ReferenceError, `${name} is not available here`, this.read);
    return this.home.scope.binding(name)[how]();
  }
}

function attempt(expression: () => unknown, self: unknown): unknown {
  try {
    return expression.call(self);
  } catch (error) {
    return failureOf(error);
  }
}

const byFile = new Map<string, Logpoint[]>();

export function setLogpoints({ file, logpoints }: LogpointsRequest, home: Home): void {
  const before = byFile.get(file) ?? [];
  const after = logpoints.map((code) => {
    const known = before.find((each) => each.code.id === code.id);
    return known ? Object.assign(known, { code }) : new Logpoint(code, home);
  });
  for (const each of before) if (!after.includes(each)) each.remove();
  byFile.set(file, after);
  listenAtStops(file, after);
  flush();
}
