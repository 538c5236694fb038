// Moves from one moment to another as a debugger does, within logical calls: an `await` is no jump.
import type { ChunkSpan, Direction, StepKind } from '../../protocol/recording';
import { spanOf, type CallIndex } from './call-index';
import { head } from './events';
import { CallReader } from './moments';

const beyond = (
  list: readonly number[],
  moment: number,
  direction: Direction,
): number | undefined =>
  direction > 0 ? list.find((each) => each > moment) : list.findLast((each) => each < moment);

function edgeOf(index: CallIndex, call: number, direction: Direction): number {
  const stops = new CallReader(index, call).stops();
  return stops.at(direction > 0 ? 0 : -1)!;
}

/** Where one gets to on leaving a call. */
function leave(
  index: CallIndex,
  call: number,
  kind: StepKind,
  direction: Direction,
): number | undefined {
  const parent = index.parentOf(call);
  if (parent !== undefined)
    return stepIn(
      index,
      new CallReader(index, call, parent),
      kind === 'out' ? 'over' : kind,
      direction,
    );
  const tops = index.shownTops();
  const next = tops[tops.indexOf(call) + direction];
  if (next === undefined) return undefined;
  // Going backwards into a top-level statement's calls, its end is where one comes in.
  if (direction < 0 && kind === 'into')
    return stepIn(index, new CallReader(index, Infinity, next), kind, direction);
  return edgeOf(index, next, direction);
}

function stepIn(
  index: CallIndex,
  reader: CallReader,
  kind: StepKind,
  direction: Direction,
): number | undefined {
  const { moment, call, events } = reader;
  const stop = beyond(reader.stops(), moment, direction);
  const inner =
    kind === 'into'
      ? beyond(
          events.filter((each) => index.isCall(each)),
          moment,
          direction,
        )
      : undefined;
  if (inner !== undefined && (stop === undefined || (stop - inner) * direction > 0))
    return edgeOf(index, inner, direction);
  return kind !== 'out' && stop !== undefined ? stop : leave(index, call, kind, direction);
}

export function step(
  index: CallIndex,
  moment: number,
  kind: StepKind,
  direction: Direction,
): number | undefined {
  const reader = new CallReader(index, moment);
  // A moment inside a statement, such as a throw's, counts as that statement.
  const from = reader.stops().findLast((each) => each <= moment);
  const isInside = from !== undefined && index.siteOf(moment)?.kind !== 'iteration';
  return stepIn(
    index,
    new CallReader(index, isInside ? from : moment, reader.call),
    kind,
    direction,
  );
}

export function runTo(
  index: CallIndex,
  moment: number,
  direction: Direction,
  stops: readonly ChunkSpan[],
): number | undefined {
  const { log } = index;
  const wanted = new Set(stops.map(({ chunk, start }) => `${chunk} ${start}`));
  const verdicts = new Map<number, boolean>();
  for (
    let at = moment + direction;
    wanted.size && at >= head.start && log.has(at);
    at += direction
  ) {
    const kind = index.siteOf(at)?.kind;
    if (kind !== 'statement' && kind !== 'top') continue;
    const site = log.siteAt(at);
    if (!verdicts.has(site))
      verdicts.set(site, wanted.has(`${spanOf(site).chunk} ${spanOf(site).start}`));
    if (verdicts.get(site) && index.isShown(index.callAt(at))) return at;
  }
  const last = index.shownTops().at(direction > 0 ? -1 : 0);
  return last && edgeOf(index, last, direction > 0 ? -1 : 1);
}

export function iterate(
  index: CallIndex,
  moment: number,
  direction: Direction,
  loop: ChunkSpan,
): number | undefined {
  const reader = new CallReader(index, moment);
  const isLoop = (event: number): boolean => {
    const site = index.siteOf(event);
    return site?.kind === 'iteration' && site.start === loop.start && site.end === loop.end;
  };
  const current = reader.iterations().find(({ from }) => isLoop(from));
  if (current) return beyond(reader.events.filter(isLoop), current.from, direction);
  return reader
    .inView()
    .filter(isLoop)
    .at(direction > 0 ? 0 : -1);
}
