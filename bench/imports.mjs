// From nothing running to the result of importing a project of 200 TypeScript modules.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { temporaryFolder } from '../scripts/temporary-folder.mjs';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';
import { TSX } from './peers.mjs';

const COUNT = 200;

function module(n) {
  const children = [2 * n + 1, 2 * n + 2].filter((child) => child < COUNT);
  const helper = (
    k,
  ) => `export function helper${k}(items: readonly Item[], limit = ${k}): number[] {
  const kept = items.filter((item) => item.weight > limit);
  return kept.map(({ weight, name }): number => weight * name.length);
}`;
  return [
    ...children.map((child) => `import { size as size${child} } from './m${child}';`),
    'export interface Item {\n  name: string;\n  weight: number;\n}',
    'export class Shelf<T extends Item> {\n  constructor(private readonly items: T[] = []) {}\n  add(item: T): this {\n    this.items.push(item);\n    return this;\n  }\n}',
    ...Array.from({ length: 8 }, (_, k) => helper(k)),
    `export const size: number = ${['1', ...children.map((child) => `size${child}`)].join(' + ')};`,
  ].join('\n');
}

const files = Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`m${n}.ts`, module(n)]));

export default () =>
  inFolder(
    { ...files, 'peer.ts': "import { size } from './m0';\nconsole.log(size);" },
    async (root) => {
      const tsx = (env) => () =>
        timed(() => {
          const options = { cwd: root, env: { ...process.env, ...env } };
          assert.equal(Number(execFileSync(process.execPath, [TSX, 'peer.ts'], options)), COUNT);
        });
      const gloss = (isCold) => () => {
        const cache = path.join(process.env.GLOSS_HOME, 'cache');
        if (isCold) for (const name of fs.readdirSync(cache)) fs.rmSync(path.join(cache, name));
        return withGloss(root, ({ evaluate }) =>
          timed(async () =>
            assert.equal(Number(await evaluate("import { size } from './m0'; size")), COUNT),
          ),
        );
      };
      const samples = await inTurns(11, {
        tsx: tsx({}),
        gloss: gloss(false),
        coldTsx: () => tsx({ TMPDIR: temporaryFolder('tsx') })(),
        coldGloss: gloss(true),
      });
      const figure = `first import of ${COUNT} TypeScript modules`;
      return [
        {
          figure,
          gloss: samples.gloss,
          against: 'tsx, caches warm',
          peer: samples.tsx,
          target: 0.4,
        },
        {
          figure,
          gloss: samples.coldGloss,
          against: 'tsx, caches cold',
          peer: samples.coldTsx,
          target: 0.8,
        },
      ];
    },
  );
