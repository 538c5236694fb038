import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { soon } from '../support/play.mjs';
import { PACKAGES, playIn } from '../support/real-projects.mjs';
import { sharedShop } from '../support/shop.mjs';

describe('an effect through a real package is held, runs once when asked, and is not repeated', () => {
  const shop = sharedShop();
  let database, server;
  before(async function () {
    this.timeout(600_000);
    const require = createRequire(`${await cachedPackages('libraries', PACKAGES.libraries)}/`);
    database = await require('@electric-sql/pglite').PGlite.create();
    const { PGLiteSocketServer } = require('@electric-sql/pglite-socket');
    server = new PGLiteSocketServer({
      db: database,
      host: '127.0.0.1',
      port: 0,
      maxConnections: 20,
    });
    await server.start();
  });
  beforeEach(() => database.exec('drop table if exists t; create table t (n int)'));
  after(async () => {
    await server.stop();
    await database.close();
  });

  /** `done` gives the numbers that have reached the outside. */
  const gated = (title, setUp, effect, done) =>
    playIn('libraries', title, { liveEffects: 'hold' }, async (player) => {
      const text = (n, below = '') =>
        `${setUp}\nconst result = ${effect.replace(/\bN\b/, n)};‸${below}`
          .replace('URL', shop.url)
          .replace('DATABASE', `postgres://postgres@${server.getServerConn()}/postgres`);
      const type = (...args) => player.type(text(...args).replace('‸', ''));
      const expect = async (numbers) => {
        await sleep(150);
        await soon(async () => assert.deepEqual(await done(player), numbers));
      };
      assert.equal((await player.type(text(0).replace(/\nconst result.*/, ''))).status, 'ok');
      for (const n of [7, 77]) {
        assert.equal((await type(n)).status, 'interrupted');
        assert.match(player.margin()[setUp.split('\n').length + 1], /^Held: [^|]*$/);
      }
      await expect([]);
      assert.equal((await player.select(text(77))).status, 'ok');
      for (const below of ['\n[result]', '\n[result, 1]'])
        assert.equal((await type(77, below)).status, 'ok');
      await expect([77]);
      assert.equal((await type(777)).status, 'interrupted');
      assert.equal((await player.save(text(777).replace('‸', ''))).status, 'ok');
      await expect([77, 777]);
    });
  const numbersIn = (text) => [...(text ?? '').matchAll(/=(7+)/g)].map(([, n]) => Number(n));
  const logged = ({ read }) => numbersIn(read('log'));
  const inserted = async () => (await database.query('select n from t')).rows.map(({ n }) => n);
  const insert = `(await db.query('insert into t values (N)')).rowCount`;

  gated(
    'axios',
    `import axios from 'axios';`,
    `(await axios.post('URL', 'n=N', { proxy: false })).data`,
    () => numbersIn(shop.changes.join()),
  );
  gated(
    'a client of pg',
    `import pg from 'pg';\nconst db = new pg.Client('DATABASE');\nawait db.connect();`,
    insert,
    inserted,
  );
  gated(
    'a pool of pg',
    `import pg from 'pg';\nconst db = new pg.Pool({ connectionString: 'DATABASE' });`,
    insert,
    inserted,
  );
  gated('fs-extra', `import fs from 'fs-extra';`, `await fs.appendFile('log', 'n=N')`, logged);
  gated(
    'execa',
    `import { execa } from 'execa';`,
    `(await execa(process.execPath, ['-e', 'fs.appendFileSync("log", "n=N")'])).exitCode`,
    logged,
  );
  gated(
    'pino',
    `import pino from 'pino';\nconst log = pino(pino.destination('log'));`,
    `log.info('n=N')`,
    logged,
  );
  gated(
    "pino's thread",
    `import pino from 'pino';\nconst log = pino({ transport: { target: 'pino/file', options: { destination: 'log' } } });`,
    `log.info('n=N')`,
    logged,
  );
  gated(
    'winston',
    `import w from 'winston';\nconst log = w.createLogger({ transports: [new w.transports.File({ filename: 'log' })] });\nawait new Promise((ok) => log.transports[0].on('open', ok));`,
    `!log.info('n=N')`,
    logged,
  );
});
