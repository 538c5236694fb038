// Reads a Repl's recording as text.
import { loadSource } from './load-source.mjs';

const { callText } = loadSource('src/engine/record/call-text.ts');

/** The calls in order, each indented by its depth. */
export async function treeOf({ recording }, parent, indent = '') {
  const lines = [];
  for (const call of (await recording.calls(parent, 0, 100)).calls) {
    lines.push(indent + callText(call), ...(await treeOf({ recording }, call.call, `${indent}  `)));
  }
  return lines;
}

export const rowText = (row) =>
  row.group
    ? `${row.label} ×${row.count}${row.failed ? `, ${row.failed} failed` : ''}`
    : callText(row);

export const find = async ({ recording }, text, index = 0) =>
  (await recording.search(text)).calls[index].call;

export const marginAt = async ({ recording }, moment) =>
  (await recording.view(moment)).values.map(({ line, text }) => `${line} ${text}`);

export const variablesAt = async ({ recording }, moment) =>
  Object.fromEntries((await recording.variables(moment)).map((each) => [each.name, each.preview]));

/** The moment at which a line is reached for the first time, or the `count`th. */
export async function momentAt({ recording }, file, line, count = 1) {
  const [first] = (await recording.calls(undefined, 0, 1)).calls;
  const start = await recording.runTo(first.call, -1, []);
  return recording.runTo(start, 1, [{ file, line, count: `${count}` }]);
}
