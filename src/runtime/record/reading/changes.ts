// Who changed this: the moments at which a variable, a property or an object's own members changed.
import { cut } from '../../../protocol/cut';
import { PREVIEW_LENGTH } from '../../../protocol/limits';
import type { RawChange } from '../../../protocol/recording';
import { types } from '../../inspection';
import { isObject } from '../../realm';
import { keyText } from '../../values/printer';
import { head } from '../events';
import { ABSENT, isSameValue, ownValue, Unusual } from '../objects/contents';
import { CHANGE, METHOD, type History } from '../objects/history';
import { replayOf } from '../objects/replay';
import { spanOf, type CallIndex } from './call-index';
import { stopAt } from './describe';
import type { Variable } from './variables';

const VALUE_LENGTH = 60;

/** What is asked about. An object that it holds at the moment counts too. */
export type Subject = { value: unknown } & (
  | { variable: Variable | undefined }
  | { holder: object; key: unknown; kind: 'property' | 'entry' | 'private' }
);

export interface Change {
  moment: number;
  /** It was only noticed then. */
  isOutside?: boolean;
  text(): string;
}

function valueText(index: CallIndex, value: unknown, moment: number): string {
  if (value === ABSENT) return '(none)';
  const descriptor = Unusual.descriptorOf(value);
  if (descriptor && !('value' in descriptor)) return '[Getter/Setter]';
  return index.log.previewAt(descriptor ? descriptor.value : value, moment, VALUE_LENGTH);
}

function assignment(index: CallIndex, name: string, moment: number, [from, to]: unknown[]): Change {
  const before = (): string => (from === ABSENT ? '' : `${valueText(index, from, moment)} → `);
  return { moment, text: () => `${name}: ${before()}${valueText(index, to, moment)}` };
}

function changesOfVariable(index: CallIndex, variable: Variable): Change[] {
  let last: unknown = ABSENT;
  return variable.writes().flatMap((moment) => {
    const [from, to] = [last, (last = index.log.valueAt(moment))];
    return Object.is(from, to) ? [] : assignment(index, variable.name, moment, [from, to]);
  });
}

function changesOfPrivate(index: CallIndex, holder: object, name: string): Change[] {
  const values = index.log.objects.privates.get(holder)?.get(name) ?? [];
  return Array.from({ length: values.length / 2 }, (_, at) => at).flatMap((at) => {
    const [from, to] = [at ? values[2 * at - 1] : ABSENT, values[2 * at + 1]];
    return Object.is(from, to) ? [] : assignment(index, name, values[2 * at] as number, [from, to]);
  });
}

function changesOfMember(
  index: CallIndex,
  history: History,
  key: unknown,
  isEntry: boolean,
): Change[] {
  const replay = replayOf(history)!;
  const { checkpoints, changes, type } = history;
  const name = isEntry ? index.log.previewAt(key, head.start, VALUE_LENGTH) : String(key);
  const read = (copy: object): unknown => {
    if (!isEntry) return ownValue(copy, key as PropertyKey);
    return Map.prototype.has.call(copy, key) ? Map.prototype.get.call(copy, key) : ABSENT;
  };
  const found: Change[] = [];
  let last: unknown = ABSENT;
  const note = (moment: number, value: unknown, isOutside?: boolean): void => {
    if (!isSameValue(last, value))
      found.push({ ...assignment(index, name, moment, [last, value]), isOutside });
    last = value;
  };
  for (const [checkpoint, own] of checkpoints.entries()) {
    const first = read(replay.copyAt({ checkpoint, changes: own.changes }));
    note(own.moment, first, checkpoint > 0 && !own.explainedFrom);
    for (let at = own.changes; at < replay.endOf(checkpoint).changes; at++) {
      const changed = changes[CHANGE * at + 1] as PropertyKey;
      const isOwn =
        !isEntry && (changed === key || (typeof changed === 'number' && `${changed}` === key));
      if (isOwn) note(history.momentOf(at), changes[CHANGE * at + 2]);
      else if (
        changed === METHOD ||
        (type.kind === 'array' && (changed === 'length' || key === 'length'))
      )
        note(history.momentOf(at), read(replay.copyAt({ checkpoint, changes: at + 1 })));
    }
  }
  return found;
}

function changesOfObject(index: CallIndex, history: History): Change[] {
  const replay = replayOf(history)!;
  const { checkpoints, changes } = history;
  const textOf = (at: number) => (): string => {
    const [moment, key, value] = changes.slice(CHANGE * at, CHANGE * (at + 1)) as [
      number,
      PropertyKey,
      unknown,
    ];
    if (key !== METHOD) {
      const name = typeof key === 'number' ? `[${key}]` : keyText(key);
      return value === ABSENT ? `delete ${name}` : `${name} = ${valueText(index, value, moment)}`;
    }
    const [name, ...args] = value as [string, ...unknown[]];
    return `${name}(${args
      .slice(0, 5)
      .map((each) => valueText(index, each, moment))
      .join(', ')})`;
  };
  const own = Array.from({ length: history.changeCount }, (_, at) => ({
    moment: history.momentOf(at),
    text: textOf(at),
  }));
  const seen = checkpoints.flatMap(({ moment, explainedFrom }, at): Change[] => {
    const text = (): string => `became ${valueText(index, history.object, moment)}`;
    return at && !replay.leadsToNext(at - 1) ? [{ moment, isOutside: !explainedFrom, text }] : [];
  });
  const privates = [...(index.log.objects.privates.get(history.object)?.keys() ?? [])];
  return [
    ...own,
    ...seen,
    ...privates.flatMap((name) => changesOfPrivate(index, history.object, name)),
  ];
}

/** In their order. */
export function changesOf(index: CallIndex, subject: Subject): Change[] {
  const historyOf = (value: unknown): History | undefined => {
    const history =
      isObject(value) && !types.isPromise(value) ? index.log.objects.find(value) : undefined;
    return history?.checkpoints.length ? history : undefined;
  };
  let ofSlot: Change[];
  if ('variable' in subject)
    ofSlot = subject.variable ? changesOfVariable(index, subject.variable) : [];
  else {
    const { holder, key, kind } = subject;
    const history = historyOf(holder);
    if (kind === 'private') ofSlot = changesOfPrivate(index, holder, key as string);
    else ofSlot = history ? changesOfMember(index, history, key, kind === 'entry') : [];
  }
  const held = historyOf(subject.value);
  return ofSlot
    .concat(held ? changesOfObject(index, held) : [])
    .filter(({ moment }) => index.log.has(moment) && index.isShown(index.callAt(moment)))
    .sort((a, b) => a.moment - b.moment);
}

export function describeChange(index: CallIndex, { moment, isOutside, text }: Change): RawChange {
  const call = index.callAt(moment);
  const at = spanOf(index.log.siteAt(stopAt(index, call, moment) ?? call));
  const by = index.siteOf(call)?.name ?? '';
  return { moment, at, by, text: cut(text(), 2 * PREVIEW_LENGTH), ...(isOutside && { isOutside }) };
}
