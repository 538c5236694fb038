// The processes and threads that a program starts.
import assert from 'node:assert/strict';
import { playEveryWay } from '../../support/every-way.mjs';
import { play } from '../../support/play.mjs';

const HEAD =
  'import { fork } from "node:child_process";\nimport { once } from "node:events";\nimport { Worker } from "node:worker_threads";\nconst answer = async (child) => (await once(child, "message"))[0];\n';

describe('a child', () => {
  for (const type of ['module', 'commonjs']) {
    const files = {
      'package.json': { type },
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./lib/*'] } } },
      'lib/n.ts': 'export enum N { Six = 6 }',
      'lib/index.ts': 'export const seven: number = 7',
      'd.json': { one: 1 },
      'job.ts':
        'import { parentPort } from "node:worker_threads";\nimport { N } from "@/n";\nimport { seven } from "./lib";\nimport d from "./d.json";\nconst result: unknown[] = [N.Six * seven * d.one, ...process.execArgv];\nparentPort ? parentPort.postMessage(result) : process.send!(result);',
      'boss.ts': `${HEAD}answer(new Worker("./job.ts")).then((result: unknown) => process.send!(result));`,
      'plain.mjs':
        'import { parentPort } from "node:worker_threads";\nparentPort.postMessage((await import("./lib/index.ts")).seven)',
    };
    playEveryWay(
      `runs TypeScript that is ${type}, as do its own`,
      files,
      `${HEAD}[await answer(fork("./job.ts")), await answer(new Worker("./job.ts")), await answer(fork("./boss.ts")), await answer(new Worker("./plain.mjs"))]`,
      '[ [ 42 ], [ 42 ], [ 42 ], 7 ]',
    );
  }

  play(
    'has the user’s flags, and none of Gloss’s',
    {
      file: 'main.mjs',
      nodeArgs: ['--no-warnings', '--max-old-space-size=999'],
      files: {
        'job.cjs':
          'const { parentPort } = require("worker_threads");\nparentPort ? parentPort.postMessage(process.execArgv.join()) : process.send(process.execArgv.join())',
      },
    },
    async ({ value }) => {
      await value(
        `${HEAD}await answer(fork("./job.cjs"))`,
        "'--no-warnings,--max-old-space-size=999'",
      );
      await value(
        'await answer(new (class extends Worker {})("./job.cjs"))',
        /^'--no-warnings(,--max-old-space-size=999)?'$/,
      );
    },
  );

  play(
    'names the line of its error',
    { files: { 'bad.ts': '\nconst = 1', 'boom.ts': 'type T = 1;\n\nthrow new Error("boom")' } },
    async ({ run }) => {
      const failure = async (name) =>
        (
          await run(
            `${HEAD}const [error] = await once(new Worker("./${name}.ts"), "error");\nerror.stack.match(/${name}.ts:\\d+/)[0]`,
          )
        ).value;
      assert.equal(await failure('bad'), "'bad.ts:2'");
      assert.equal(await failure('boom'), "'boom.ts:3'");
    },
  );
});
