import assert from 'node:assert/strict';
import { run } from '../../scripts/commands.mjs';
import { writeFiles } from '../support/folders.mjs';

/** A program that needs the parser, the transformer and the resolver. */
export const writeSample = (folder) =>
  writeFiles(folder, {
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./géo metry/*'] } } }),
    'géo metry/area.ts': 'export const area = (side: number): number => side * side;\n',
    'main.ts': "import { area } from '@/area';\nenum Side { Long = 7 }\narea(Side.Long);\n",
  });

/** Runs the sample in `cwd` by a `gloss` command, and checks its result. */
export async function assertRunsSample([command, ...args], { cwd, env }) {
  const options = { cwd, env: { ...process.env, ...env } };
  const printed = await run(command, [...args, 'run', 'main.ts', '--json'], options);
  const result = JSON.parse(printed);
  assert.equal(result.run.status, 'ok');
  assert.equal(result.notes.find((note) => note.line === 3)?.text, '49');
}
