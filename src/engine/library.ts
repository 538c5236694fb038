// The public API. Whatever is exported here is kept for good.
import { statSync } from 'node:fs';
import path from 'node:path';
import { publicNote, publicRun } from './api/public-forms';
import type { Repl, Settings, Span } from './api/public-types';
import { createRepl } from './repl';

export type { Frame, Note, Repl, Run, Settings } from './api/public-types';

const isText = (value: unknown): value is string => typeof value === 'string';

const SETTINGS: Record<keyof Settings, [string, (value: unknown) => boolean]> = {
  nodePath: ['a string', isText],
  nodeArgs: ['an array of strings', (value) => Array.isArray(value) && value.every(isText)],
  env: [
    'an object',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  envFile: ['a string', isText],
  cwd: ['a string', isText],
  preload: ['a string', isText],
  restricted: ['true or false', (value) => typeof value === 'boolean'],
  toolchain: ["'auto' or 'node'", (value) => value === 'auto' || value === 'node'],
  liveTimeout: ['a positive number', (value) => typeof value === 'number' && value > 0],
  liveEffects: ["'hold' or 'run'", (value) => value === 'hold' || value === 'run'],
  recordingLimit: ['a positive number', (value) => typeof value === 'number' && value > 0],
  runDeclarations: ['true or false', (value) => typeof value === 'boolean'],
};

function checkOptions(options: { root: string } & Settings): void {
  if (!isText(options?.root)) throw new TypeError('openRepl needs { root }, the path of a folder.');
  if (!statSync(options.root, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`The root ${options.root} is not a folder.`);
  }
  for (const [name, [wanted, isValid]] of Object.entries(SETTINGS)) {
    const value = options[name as keyof Settings];
    if (value !== undefined && !isValid(value)) throw new TypeError(`${name} must be ${wanted}.`);
  }
}

function checkRequest({
  file,
  text,
  selection,
}: {
  file: string;
  text: string;
  selection?: Span;
}): void {
  if (!isText(file) || !path.isAbsolute(file))
    throw new TypeError('file must be an absolute path.');
  if (!isText(text)) throw new TypeError('text must be a string.');
  if (!selection) return;
  const { start, end } = selection;
  if (![start, end].every(Number.isInteger) || start < 0 || start > end || end > text.length) {
    throw new RangeError(
      `selection must have 0 <= start <= end <= ${text.length}, the text's length.`,
    );
  }
}

export async function openRepl(options: { root: string } & Settings): Promise<Repl> {
  checkOptions(options);
  const repl = createRepl({ ...options, root: path.resolve(options.root) });
  return {
    async evaluate(request) {
      checkRequest(request);
      const { file, text, selection, fresh } = request;
      if (fresh !== undefined && typeof fresh !== 'boolean')
        throw new TypeError('fresh must be true or false.');
      if (fresh && selection)
        throw new TypeError('fresh is for the whole file. Leave the selection out.');
      return publicRun(await repl.evaluate({ file, text, selection, fresh }));
    },
    async update(request) {
      checkRequest(request);
      return publicRun(await repl.update({ file: request.file, text: request.text }));
    },
    notes: (file) => repl.notes(file).map(publicNote),
    interrupt: () => repl.interrupt(),
    restart: () => repl.restart(),
    close: () => repl.close(),
  };
}
