// Runs code with the variables and the objects that one recorded call had at one moment.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { PastCode } from '../../protocol/recording';
import type { RunRequest } from '../../protocol/worker-messages';
import { queue } from '../channel';
import { errorText } from '../errors/error-report';
import { hooks } from '../hooks';
import { runPurely } from '../inspection';
import { isObject, programError, realm } from '../realm';
import { tableOf } from '../record/log';
import { beginQuestion } from '../record/objects/replay';
import { indexAt, type CallIndex } from '../record/reading/call-index';
import { CallReader } from '../record/reading/call-reader';
import { topLevelVariable, Variable, variablesIn } from '../record/reading/variables';
import { Refusal } from '../refusal';
import { ABSENT, type Binding } from '../scopes/binding';
import { Scope } from '../scopes/scope';
import { queueReports, Site } from '../sites';
import { Steps, type Module } from './steps';

const WATCH_MS = 500;
/** How many recorded calls are looked through for what a called function reads. */
const MAX_CALLS = 300;

/** A file's scope, with some names of its own in front. Nothing declared here outlasts the run. */
class CallScope extends Scope {
  readonly names = new Set<string>();

  constructor(private readonly outer: Scope) {
    super(outer.own);
  }

  override binding(name: string): Binding {
    return this.names.has(name) ? super.binding(name) : this.outer.binding(name);
  }

  give(name: string, value: unknown): void {
    this.names.add(name);
    const fail = (): never => {
      throw programError(realm.ReferenceError, `${name} has no recorded value in this call`, fail);
    };
    if (value === ABSENT) this.binding(name).link({ read: fail, probe: fail });
    else this.binding(name).initialise('let', value);
  }

  /** What a name of the file's holds now. */
  present(name: string): unknown {
    try {
      return this.outer.binding(name).isBound ? this.outer.binding(name).current() : undefined;
    } catch {
      return undefined;
    }
  }
}

/** A function keeps the variables that it has now. Gives those that the named ones read, and that have changed. */
function outdatedIn(index: CallIndex, { words }: PastCode, moment: number): string[] {
  const { log } = index;
  const calls = [...index.firstCalls].flatMap(([site, call]) =>
    words.includes(log.site(site)!.name!) ? call : [],
  );
  const [seen, outdated] = [new Set<number>(), new Set<string>()];
  for (let at = 0; at < Math.min(calls.length, MAX_CALLS); at++) {
    const reader = new CallReader(index, calls[at]!);
    for (const [number, list] of reader.bySite) {
      if (seen.has(number)) continue;
      seen.add(number);
      if (log.isCallSite(number)) calls.push(list.at(0)!);
      if (!index.outerUses.has(number) || outdated.has(log.site(number)!.name!)) continue;
      const variable = new Variable(reader, number);
      const value = log.valueAt(variable.valueAt(moment)?.event ?? list.at(0)!);
      const isChanged = (): boolean =>
        log.pastAt(moment).rebuild([value], { most: 2000 }).values[0] !== value;
      if (variable.isWrittenAfter(moment) || isChanged()) outdated.add(variable.name);
    }
  }
  return [...outdated];
}

interface Entered {
  scope: Scope;
  self: unknown;
  /** The names whose values are not, or may not be, as they were. */
  doubtful: string[];
}

function enter(
  reader: CallReader,
  outer: Scope,
  {
    chunk,
    code,
    locals = [],
    levels,
  }: { chunk: IdentifiedChunk; code: PastCode; locals?: string[]; levels: number },
): Entered {
  const { index, moment } = reader;
  const { log } = index;
  const scope = new CallScope(outer);
  const variables = variablesIn(reader, false);
  const { file } = tableOf(log.siteAt(reader.call));
  const declared = chunk.steps.flatMap((step) => step.declares.map(([name]) => name));
  const used = chunk.steps.flatMap(({ bindings }) => bindings);
  const values = new Map<string, unknown>();
  const doubtful = new Set<string>();
  for (const name of declared) scope.names.add(name);
  for (const name of new Set([...used, ...(code.words.includes('this') ? ['this'] : [])])) {
    const variable = variables.get(name) ?? topLevelVariable(index, file, name, moment);
    const isLocal = locals.includes(name) || variable?.isTopLevel === false;
    if (declared.includes(name) && !isLocal) continue;
    const found =
      isLocal === !variable?.isTopLevel ? variable?.valueAt(moment, isLocal) : undefined;
    const value = found ? log.valueAt(found.event) : scope.present(name);
    if (found?.isUnsure) doubtful.add(name);
    if (!found && (isLocal || variable?.isWrittenAfter(moment))) values.set(name, ABSENT);
    else if (found || isObject(value)) values.set(name, value);
  }
  const isGlobal = (name: string, value: unknown): boolean =>
    !locals.includes(name) &&
    Reflect.getOwnPropertyDescriptor(realm.global, name) !== undefined &&
    Reflect.get(realm.global, name) === value;
  const names = [...values.keys()].filter((name) => !isGlobal(name, values.get(name)));
  const rebuilt = log.pastAt(moment).rebuild(
    names.map((name) => values.get(name)),
    { levels },
  );
  // A note shows a value's members too, and has no lens to mark them.
  const shown = levels === Infinity ? 2 : 0;
  for (const [at, name] of names.entries()) {
    scope.give(name, rebuilt.values[at]);
    if (rebuilt.doubts[at]! < (code.levels ?? Infinity) + shown) doubtful.add(name);
  }
  const self = rebuilt.values[names.indexOf('this')];
  return { scope, self: self === ABSENT ? undefined : self, doubtful: [...doubtful] };
}

function remarkOn({ doubtful }: Entered, reader: CallReader, code: PastCode): string | undefined {
  const outdated = code.levels === undefined ? outdatedIn(reader.index, code, reader.moment) : [];
  const remarks = [
    doubtful.length > 0 && `${doubtful.join(', ')} may differ from then`,
    outdated.length > 0 && `What it calls reads ${outdated.join(', ')} as of now, not as of then`,
  ];
  return remarks.filter(Boolean).join('. ') || undefined;
}

export function stepsInCall<Unit extends Module>(
  { chunk, inCall, statements }: RunRequest,
  unit: Unit,
): Steps<Unit> {
  const { moment, statement, locals, code } = inCall!;
  const index = indexAt(moment);
  const chosen = new CallReader(index, moment);
  const [site] =
    chosen
      .sites()
      .find(([, { kind, start }]) => kind === 'statement' && start === statement.start) ?? [];
  const passes = site === undefined ? [] : [...chosen.inView(site)];
  const end = chosen.stopBeyond(Infinity, -1)!;
  const at = passes.find((event) => event >= chosen.stop) ?? passes.at(-1) ?? end;
  const reader = new CallReader(index, at, chosen.call);
  beginQuestion();
  const entered = enter(reader, unit.scope, { chunk, code, locals, levels: Infinity });
  const remark = remarkOn(entered, reader, code);
  if (remark) {
    const note = new Site('info', statements.at(-1)?.execution);
    note.add(remark);
    queue(note.report());
  }
  return new Steps(chunk, unit, entered.scope, () => entered.self);
}

/** For a target that has no scopes. */
const bareModule = (): Module => ({
  scope: new Scope(() => ABSENT),
  meta: {},
  thisValue: () => undefined,
  takeMetaEnv() {},
  export() {},
  importLater: () => realm.Promise.reject(new realm.Error('import() cannot be evaluated here.')),
});

/** An expression that is evaluated at one moment or at many, and may change nothing. */
export class PastExpression {
  constructor(
    private readonly chunk: IdentifiedChunk,
    private readonly code: PastCode,
  ) {}

  /** `isRemarked`: it also finds what may not have been as it was. */
  at(moment: number, isRemarked = false): { value: unknown; remark?: string } {
    const { chunk, code } = this;
    const reader = new CallReader(indexAt(moment), moment);
    const found = hooks.moduleToLookIn?.(chunk.file) as
      { unit: Module; lend?(): () => void } | undefined;
    const unit = found?.unit ?? bareModule();
    const entered = enter(reader, unit.scope, { chunk, code, levels: code.levels ?? Infinity });
    const evaluate = new Steps(chunk, unit, entered.scope, () => entered.self).asExpression();
    const attempt = (): unknown[] => {
      try {
        return [evaluate()];
      } catch (error) {
        return [undefined, error];
      }
    };
    let result: unknown[] | undefined;
    // An expression that only reads is run as a debugger would run it.
    if (code.levels !== undefined) result = attempt();
    else {
      const takeBack = found?.lend?.();
      // Probes that are only counting would write.
      queueReports();
      result = runPurely(attempt, WATCH_MS)?.value as unknown[] | undefined;
      takeBack?.();
    }
    if (!result) throw new Refusal('Not evaluated: it may have a side effect, or takes too long.');
    if (result.length > 1) throw new Refusal(errorText(result[1]));
    return { value: result[0], remark: isRemarked ? remarkOn(entered, reader, code) : undefined };
  }
}
