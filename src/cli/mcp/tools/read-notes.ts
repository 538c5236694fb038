import { listNotes, notesOf } from '../notes';
import { defineTool, fileArgument, skipArgument, targetArgument, TARGETS } from '../tool';

export const readNotes = defineTool({
  name: 'read_notes',
  title: 'Read the running application’s notes',
  description: `Gives what the running application has left beside its lines, from its server and its pages: logs, errors, and the values of lines that end in \`//?\`. To see a value there, end its line with \`//?\`, let the application reach it, and read again. Errors come first. \`count\` is how often a line was reached, and \`stale\` means that its code has changed since.`,
  runsCode: false,
  input: {
    file: fileArgument.optional().describe('Only this file’s'),
    target: targetArgument.describe(`Whose notes, by default \`application\`. ${TARGETS}`),
    skip: skipArgument,
  },
  async call({ file: given, target = 'application', skip }, { targets, answer }) {
    const wanted = given === undefined ? undefined : targets.fileOf(given);
    const all = await targets.all(target);
    const notes = (await notesOf(all)).filter(({ file }) => (wanted ?? file) === file);
    const more = (shown: number): string => `give a file, or skip ${shown}`;
    return { notes: listNotes(notes, answer, { skip, namesTargets: all.length > 1, more }) };
  },
});
