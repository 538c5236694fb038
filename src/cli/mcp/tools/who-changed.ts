import { z } from 'zod';
import { recordedIn } from '../calls';
import { defineTool, fileArgument, momentArgument, targetArgument } from '../tool';
import { valueAt } from '../value-paths';

const COUNT = 40;

export const whoChanged = defineTool({
  name: 'who_changed',
  title: 'Find who changed a value',
  description: `Lists the recorded changes of a variable, a property or an object's own members, in order, each with its function and its file:line. Give a \`path\` such as \`cart.total\`, and either the \`moment\` at which its first name is in scope, or the \`file\` at whose top level it is. Record first.`,
  runsCode: false,
  input: {
    path: z.string().min(1),
    moment: momentArgument.optional(),
    file: fileArgument.optional(),
    target: targetArgument.describe('By default, what was last recorded or searched'),
  },
  async call({ path, moment, file, target }, { targets, answer }) {
    if ((file === undefined) === (moment === undefined))
      throw new Error('Give either file or moment.');
    const repl = await recordedIn(targets, target);
    const origin = file === undefined ? { moment: moment! } : { file: targets.fileOf(file) };
    const node = await valueAt(repl, origin, path.trim());
    const { changes, start, total } = await repl.recording.changes(node.ref, COUNT, moment);
    if (start) answer.omit(`${start} earlier changes: give the first one's moment`);
    const later = total - start - changes.length;
    if (later) answer.omit(`${later} later changes: give the last one's moment`);
    return {
      value: node.preview,
      changes: answer.list(
        changes.map(({ moment: when, location, by, text, isOutside }) => ({
          moment: when,
          at: answer.placeOf(location),
          by: isOutside ? `code that is not recorded, before ${by}` : by,
          change: text,
        })),
        (left) => `${left} later changes: give the last one's moment`,
      ),
    };
  },
});
