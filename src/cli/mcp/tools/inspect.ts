import { z } from 'zod';
import { recordedIn } from '../calls';
import {
  defineTool,
  fileArgument,
  lineArgument,
  momentArgument,
  skipArgument,
  targetArgument,
} from '../tool';
import { accessOf, membersOf, valueAt } from '../value-paths';

const PAGE = 50;
const STRING = 4000;

export const inspect = defineTool({
  name: 'inspect',
  title: 'Open a value',
  description: `Opens a value that is already there, one level at a time, #private fields included. Give \`file\` and a \`path\` from one of its top-level names, such as \`cart.items[0]\`; or \`file\` and the \`line\` of a note, with a path from that note's value; or a \`moment\` of the recording and a path from a variable, to see it as it was then. With no path, it lists the names. It changes nothing: an expression with a side effect is refused.`,
  runsCode: false,
  input: {
    file: fileArgument.optional(),
    path: z.string().optional(),
    line: lineArgument.optional(),
    moment: momentArgument.optional(),
    skip: skipArgument,
    target: targetArgument.describe('As for evaluate'),
  },
  async call({ file: given, path = '', line, moment, skip = 0, target }, { targets, answer }) {
    if ((given === undefined) === (moment === undefined))
      throw new Error('Give either file or moment.');
    const file = given === undefined ? undefined : targets.fileOf(given);
    const repl = await (file
      ? targets.holding(target ?? 'worker', file)
      : recordedIn(targets, target));
    const { values, recording } = repl;
    const page = (all: object[], total: number, what: string): object[] => {
      const more = (shown: number): string =>
        `${total - skip - shown} ${what}: give skip ${skip + shown}`;
      const shown = answer.list(all, (_, count) => more(count));
      if (shown.length === all.length && skip + all.length < total) answer.omit(more(all.length));
      return shown;
    };

    if (!path.trim() && line === undefined) {
      const names = await (file ? values.scope(file) : recording.variables(moment!));
      if (file && !names.length)
        throw new Error(`${given} has no names here. Use evaluate or run first.`);
      const listed = names
        .slice(skip, skip + PAGE)
        .map(({ name, preview }) => ({ name, value: preview }));
      return { names: page(listed, names.length, 'names') };
    }
    const node = await valueAt(repl, file ? { file, line } : { moment: moment! }, path.trim());
    const head = {
      type: node.type,
      value: node.preview,
      remark: node.remark ?? (node.hasChanged && 'It has changed since its note was made.'),
      stale: node.isStale || undefined,
    };
    if (node.type === 'string')
      return {
        ...head,
        value: answer.text(await values.text(node.ref, 'text'), 'the string', STRING),
      };
    if (node.isFunction)
      return {
        ...head,
        at: answer.placeOf(await values.definition(node.ref).catch(() => undefined)),
      };
    if (!node.canExpand) return head;
    const { members, total } = await membersOf(values, node, skip, PAGE);
    const listed = members.map((member) => ({
      path: answer.text(accessOf(member), 'a key', 300),
      value: member.preview,
    }));
    return { ...head, members: page(listed, total, 'members') };
  },
});
