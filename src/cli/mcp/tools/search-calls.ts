import { z } from 'zod';
import type { Recording } from '../../../engine/api/recording-types';
import type { Answer } from '../answer';
import { describeCall, describeRow, recordedIn } from '../calls';
import { defineTool, momentArgument, skipArgument, targetArgument } from '../tool';

const CALLERS = 10;

async function openCall(recording: Recording, moment: number, answer: Answer): Promise<object> {
  const [, ...callers] = await recording.stack(moment);
  const {
    call: { call: first },
  } = await recording.view(moment);
  const { call, values, last, isStale } = await recording.view(first);
  const file = call.location?.file ?? '';
  if (callers.length > CALLERS) answer.omit(`${callers.length - CALLERS} outer callers`);
  return {
    ...describeCall(call, answer),
    stale: isStale || undefined,
    lastMoment: last,
    callers: callers.slice(0, CALLERS).map((frame) => ({
      moment: frame.moment,
      at: answer.placeOf(frame.location),
      name: frame.call.isTopLevel ? '(top level)' : frame.call.name,
    })),
    values: answer.list(
      values.map(({ line, text, isError }) => ({
        at: answer.placeOf({ file, line }),
        [isError ? 'threw' : 'text']: answer.text(text, 'a value', 400),
      })),
      (left) => `${left} values: use inspect with lastMoment`,
    ),
    made: answer.list(
      (await recording.rows({ parent: first })).map((row) => describeRow(row, answer)),
      (left) => `${left} calls that it made: search for them`,
    ),
  };
}

export const searchCalls = defineTool({
  name: 'search_calls',
  title: 'Search the recorded calls',
  description: `Finds calls in the recording by \`text\` in a function's name, an argument, a result, an error or a log: \`NaN\` finds where one first appeared. \`threw: true\` finds who threw; of the calls that one error left, the innermost is listed last. Give a \`moment\` instead to open that call: the value on each of its lines, its callers, the calls that it made, and the \`lastMoment\` at which inspect shows its variables.`,
  runsCode: false,
  input: {
    text: z.string().optional(),
    threw: z.boolean().optional(),
    moment: momentArgument.optional(),
    skip: skipArgument,
    target: targetArgument.describe('By default, what was last recorded or searched'),
  },
  async call({ text = '', threw, moment, skip = 0, target }, { targets, answer }) {
    const repl = await recordedIn(targets, target);
    const { recording } = repl;
    const where = repl === targets.worker ? {} : { in: repl.target.name };
    if (moment !== undefined) return { ...where, ...(await openCall(recording, moment, answer)) };
    const { calls, hasMore, isPartial } = await recording.search(text, threw);
    if (hasMore) answer.omit(`matches after the first ${calls.length}: give a narrower text`);
    if (isPartial) answer.omit('the objects of later calls, which there was no time to search');
    return {
      ...where,
      calls: answer.list(
        calls
          .toSorted((a, b) => a.call - b.call)
          .slice(skip)
          .map((call) => describeCall(call, answer)),
        (left, shown) => `${left} calls: give skip ${skip + shown}`,
      ),
    };
  },
});
