/** Evaluates a file, and asks for the changes that would make its last value, or a member of it, `wanted`. */
export async function offersFor({ repl, at, run }, text, wanted, { file, keys = [] } = {}) {
  await run(text, file);
  let ref = await repl.values.ofNote(
    repl.notes(at(file)).findLast(({ kind }) => kind === 'value').id,
  );
  for (const key of keys)
    ({ ref } = (await repl.values.children(ref)).find(({ name }) => name === key));
  return (await repl.changesFor(ref, wanted)).offers;
}

export const applied = (text, edits) =>
  edits.reduceRight(
    (all, { start, end, text: added }) => all.slice(0, start) + added + all.slice(end),
    text,
  );
