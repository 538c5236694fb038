import assert from 'node:assert/strict';
import { playIn } from '../support/real-projects.mjs';

describe('live mode with real packages', () => {
  const follows = (title, text, values) =>
    playIn('libraries', title, {}, async ({ type, margin }) => {
      for (const [n, value] of [...values.entries(), [0, values[0]]]) {
        const run = await type(text.replace(/\bN\b/, n + 1));
        assert.equal(run.error?.text ?? run.value, value);
        assert.doesNotMatch(JSON.stringify(margin()), /"~/);
      }
    });

  follows('a counter', `import _ from 'lodash';\n_.uniqueId();\n_.uniqueId('N')`, ["'12'", "'22'"]);
  follows(
    'a setting',
    `import D from 'decimal.js';\nD.set({ precision: N });\nD.div(1, 3).toString()`,
    ["'0.3'", "'0.33'"],
  );
  follows(
    'a model',
    `import m from 'mongoose';\nconst Cat = m.model('Cat', new m.Schema({ n: { type: Number, default: N } }));\nnew Cat().n`,
    ['1', '2'],
  );
  follows(
    'an ES package',
    `import { z } from 'zod';\nif (N > 1) z.config({ customError: () => 'no' });\nz.string().safeParse(0).error.issues[0].message.slice(0, 7)`,
    ["'Invalid'", "'no'"],
  );
  follows(
    'a generator on Math',
    `import seed from 'seedrandom';\nseed('a', { global: true });\nMath.round(Math.random() * 100) * N`,
    ['43', '86'],
  );
  follows(
    'a generator on Math, called by a computed name',
    `import seed from 'seedrandom';\nseed('a', { global: true });\nconst name = 'ran' + 'dom';\nMath.round(Math[name]() * 100) * N`,
    ['43', '86'],
  );
  follows(
    'a prototype that is reached by computed names',
    `const [a, b] = ['constr' + 'uctor', 'proto' + 'type'];\nif (N > 1) [][a][b].added = 1;\n[].added ?? 0`,
    ['0', '1'],
  );
  follows(
    'a hidden property of a long array',
    `const list = Array(2000).fill(0);\nif (N > 1) Object.defineProperty(list, 'tag', { value: 1, configurable: true });\nlist.tag ?? 0`,
    ['0', '1'],
  );
  follows(
    'a store on Reflect',
    `import 'reflect-metadata';\nconst o = {};\nif (N > 1) Reflect.defineMetadata('k', 5, o);\nReflect.hasMetadata('k', o)`,
    ['false', 'true'],
  );

  playIn('libraries', 'keeps data that the package did not make', {}, async ({ type }) => {
    const text = `import D from 'decimal.js';\nconst rows = await Promise.resolve([1, 2]);\nD.sum(...rows, 0).toString()`;
    await type(text);
    assert.deepEqual(await type(text.replace(', 0)', ', 4)')), {
      status: 'ok',
      ran: [1, 3],
      value: "'7'",
    });
  });
});

describe('live mode with state in a native add-on', () => {
  const options = { file: 'main.mjs' };

  playIn('next', 'is right, in a new process', options, async ({ type, margin }) => {
    const text = (blocks) => `import sharp from 'sharp';
if (${blocks}) sharp.block({ operation: ['VipsForeignLoadSvg'] });
await sharp(Buffer.from('<svg width="1" height="1"/>')).metadata().then((m) => m.format, () => 'none')`;
    assert.equal((await type(text(true))).value, "'none'");
    assert.equal((await type(text(false))).value, "'svg'");
    assert.doesNotMatch(JSON.stringify(margin()), /"~/);
  });

  playIn('libraries', 'keeps slow data, and says what may differ', options, async (player) => {
    const text = (n) => `import { ClassicLevel } from 'classic-level';
for (const end = Date.now() + 600; Date.now() < end; );
ClassicLevel.name.slice(${n})`;
    await player.type(text(0));
    assert.deepEqual((await player.type(text(1))).ran, [1, 3]);
    assert.match(player.margin()[3], /^~.*classic-level cannot be loaded anew/);
  });
});

describe('a second fresh run with real packages', () => {
  const twice = (title, text, value) =>
    playIn('libraries', title, { file: 'main.mjs' }, async ({ runFresh, repl, at }) => {
      for (let time = 0; time < 2; time++) {
        const run = await runFresh(text);
        assert.equal(run.error?.text ?? run.value, value);
        assert.deepEqual(
          repl.notes(at()).filter(({ kind }) => kind === 'error'),
          [],
        );
      }
    });

  twice(
    'a model',
    `import m from 'mongoose';\nm.model('Cat', new m.Schema({})).modelName`,
    "'Cat'",
  );
  twice(
    'a command',
    `import { program } from 'commander';\nprogram.command('add').name()`,
    "'add'",
  );
  twice(
    'a locked database',
    `import { ClassicLevel } from 'classic-level';\nconst db = new ClassicLevel('store');\nawait db.put('k', 'v');\nawait db.get('k')`,
    "'v'",
  );
  twice(
    "a logger's thread",
    `import pino from 'pino';\npino({ transport: { target: 'pino/file', options: { destination: 'log' } } }).info('a');\nawait new Promise((ok) => setTimeout(ok, 500, 1))`,
    '1',
  );
});
