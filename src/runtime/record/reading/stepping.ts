// Moves from one moment to another as a debugger does, within logical calls: an `await` is no jump.
import type {
  ChunkSpan,
  Direction,
  RawFrame,
  RecordSite,
  StepKind,
} from '../../../protocol/recording';
import type { CallIndex } from './call-index';
import { CallReader } from './call-reader';

const MAX_FRAMES = 200;

/** Where one comes into a call, going that way. */
export const edgeOf = (index: CallIndex, call: number, direction: Direction): number =>
  new CallReader(index, call).stopBeyond(-direction * Infinity, direction)!;

/** Where one gets to on leaving a call. */
function leave(
  index: CallIndex,
  call: number,
  kind: StepKind,
  direction: Direction,
): number | undefined {
  const parent = index.parentOf(call);
  if (parent !== undefined)
    return stepIn(new CallReader(index, call, parent), kind === 'out' ? 'over' : kind, direction);
  const tops = index.shownTops();
  const next = tops[tops.indexOf(call) + direction];
  if (next === undefined) return undefined;
  // Going backwards into a top-level statement's calls, its end is where one comes in.
  if (direction < 0 && kind === 'into')
    return stepIn(new CallReader(index, Infinity, next), kind, direction);
  return edgeOf(index, next, direction);
}

function stepIn(reader: CallReader, kind: StepKind, direction: Direction): number | undefined {
  const { index, moment, call } = reader;
  const stop = reader.stopBeyond(moment, direction);
  const inner =
    kind === 'into'
      ? reader.beyond(moment, direction, (site) => site.kind === 'function')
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
  const from = reader.stopBeyond(moment + 1, -1);
  const isInside = from !== undefined && index.siteOf(moment)?.kind !== 'iteration';
  return stepIn(new CallReader(index, isInside ? from : moment, reader.call), kind, direction);
}

export function iterate(
  index: CallIndex,
  moment: number,
  direction: Direction,
  loop: ChunkSpan,
): number | undefined {
  const reader = new CallReader(index, moment);
  const isLoop = ({ kind, start, end }: RecordSite): boolean =>
    kind === 'iteration' && start === loop.start && end === loop.end;
  const current = reader.iterations().find((each) => isLoop(each.loop));
  if (current) return reader.beyond(current.from, direction, isLoop);
  const [site] = reader.sites().find(([, each]) => isLoop(each)) ?? [];
  return site === undefined ? undefined : reader.inView(site).at(direction > 0 ? 0 : -1);
}

export function stackAt(index: CallIndex, moment: number): RawFrame[] {
  const frames: RawFrame[] = [];
  let call: number | undefined = index.callAt(moment);
  for (let at = moment; call !== undefined && frames.length < MAX_FRAMES;) {
    const reader = new CallReader(index, at, call);
    // In a caller, the moment is its last before it made the call.
    const own = at === moment ? moment : reader.beyond(at, -1, ({ kind }) => kind !== 'function');
    frames.push({ ...reader.frame(), moment: own ?? call });
    [at, call] = [call, index.parentOf(call)];
  }
  return frames;
}
