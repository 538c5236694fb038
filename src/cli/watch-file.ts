// `gloss run --watch FILE`: live mode in a terminal.
import { watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import type { Run } from '../engine/api/public-types';
import { SetupError } from '../engine/api/setup-error';
import { stackText } from '../engine/api/stack-text';
import { createRepl } from '../engine/repl';
import { onlyFile, replOptions, type Flags } from './arguments';
import { LinelessOutput } from './lineless-output';
import { isNews, printRun, readSource, signalled, warn } from './run-file';

/** A save can come as several events, and late notes in bursts. */
const SETTLE_MS = 40;

function debounced(action: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    timer ??= setTimeout(() => {
      timer = undefined;
      action();
    }, SETTLE_MS).unref();
  };
}

export async function watchFile(operands: readonly string[], flags: Flags): Promise<number> {
  const file = onlyFile('run', operands);
  const repl = createRepl({ ...replOptions(flags), shownFile: file });
  const lineless = new LinelessOutput(!!flags.json);
  const watchers = new Map<string, FSWatcher>();
  let latest: { run: Run; text: string; printed?: string } | undefined;
  let updates = 0;
  let fail: (error: unknown) => void = () => {};

  function print(): void {
    const stacks = [file, ...repl.importedFiles()]
      .flatMap((each) => repl.notes(each))
      .flatMap(({ error, stale }) => (error && !stale ? [stackText(error)] : []));
    const notes = JSON.stringify([repl.notes(file), stacks]);
    if (!latest || latest.printed === notes) return;
    latest.printed = notes;
    lineless.endLines();
    if (!flags.json && process.stdout.isTTY)
      process.stdout.write(`\x1b[2J\x1b[H${lineless.recent}`);
    printRun(repl, latest.run, { file, text: latest.text }, flags, stacks);
    const { ran } = latest.run;
    const summary = ran.length
      ? `ran line${ran.length > 1 ? 's' : ''} ${ran.slice(0, 20).join(', ')}${ran.length > 20 ? ', …' : ''}`
      : 'nothing ran';
    if (!flags.json) process.stdout.write(`-- ${summary}; watching for changes\n`);
  }

  // Editors save by renaming, which a watcher of the file itself would not survive.
  function watchFolders(): void {
    for (const folder of new Set(
      [file, ...repl.importedFiles()].map((each) => path.dirname(each)),
    )) {
      if (watchers.has(folder)) continue;
      const watcher = watch(folder, (_, name) => {
        const changed = path.join(folder, name ?? '');
        const mayBeMissed =
          latest?.run.status === 'error' && /\.([cm]?[jt]sx?|json|vue|svelte)$/.test(changed);
        if (!name || mayBeMissed || [file, ...repl.importedFiles()].includes(changed)) updateSoon();
      });
      watchers.set(
        folder,
        watcher.on('error', () => watchers.delete(folder)),
      );
    }
  }

  async function update(): Promise<void> {
    const mine = ++updates;
    try {
      const text = readSource(file);
      latest = undefined;
      lineless.recent = '';
      const run = await repl.update({ file, text });
      if (mine !== updates) return;
      latest = { run, text };
      watchFolders();
      print();
    } catch (error) {
      if (error instanceof SetupError) fail(error);
      else warn(`${(error as Error).message} Waiting for it to change.`);
    }
  }

  const updateSoon = debounced(() => void update());
  repl.on('notes', debounced(print));
  repl.on('output', (output) => {
    if (output.hasNoLine) lineless.print(output);
    else if (isNews(output)) warn(output.text.trimEnd());
  });
  try {
    watchFolders();
    void update();
    await Promise.race([signalled(), new Promise((_, reject) => (fail = reject))]);
    return 0;
  } finally {
    latest = undefined;
    for (const watcher of watchers.values()) watcher.close();
    await repl.close();
  }
}
