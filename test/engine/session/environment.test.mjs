import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

describe('a variable that the project sets', () => {
  const files = {
    'package.json': {
      scripts: { test: 'NODE_ENV=test jest', dev: 'cross-env NODE_ENV=development node .' },
    },
    '.env': 'API_KEY=secret\nDB_URL=x',
  };
  const options = { files, env: { NODE_ENV: null } };

  play('is named by the error that names it', options, async ({ fails }) => {
    const error = await fails(
      'throw new Error(`"NODE_ENV" is required`)',
      / — NODE_ENV is not set here, but the dev script in package.json sets it to development.$/,
    );
    assert.equal(error.message, '"NODE_ENV" is required');
    assert.deepEqual(error.missingVariable, {
      name: 'NODE_ENV',
      script: 'dev',
      value: 'development',
    });
  });

  play(
    'is named where the failing code reads it, without its value',
    options,
    async ({ fails }) => {
      for (const text of [
        'process.env.API_KEY.trim()',
        'const { API_KEY: key } = process.env;\n\n\nkey.trim()',
        'if (!process.env.API_KEY) {\n  throw new Error("no key");\n}',
      ]) {
        const error = await fails(text, / — API_KEY is not set here, but .env sets it.$/);
        assert.deepEqual(error.missingVariable, { name: 'API_KEY', envFile: '.env' });
      }
    },
  );

  play(
    'is named where a schema refuses the environment, and the program exits',
    options,
    async ({ run, margin }) => {
      await run(`const schema = { DB_URL: String };
      const check = (env) => Object.keys(schema).some((name) => !env[name]);
      const failed = check(process.env);
      if (failed) {
        console.error('Invalid environment');
        process.exit(1);
      }`);
      assert.match(margin()[6], /exited with code 1.*DB_URL is not set here/);
    },
  );

  play('is not blamed for another error, nor once it is set', options, async ({ fails }) => {
    await fails('const key = process.env.API_KEY;\nnull.a', /^TypeError[^—]*$/);
    await fails(
      'process.env.DB_URL = "y";\nthrow new Error("DB_URL is bad")',
      'Error: DB_URL is bad',
    );
  });
});

describe('code for another platform', () => {
  const PLAIN = '\nconst twice = (n) => n * 2;\n«twice(2)»';

  play('gets one sentence, and its plain functions still run', async ({ run, value }) => {
    for (const [specifier, platform] of [
      ['cloudflare:workers', 'Cloudflare Workers (workerd)'],
      ['bun:sqlite', 'Bun'],
      ['bun', 'Bun'],
      ['npm:chalk@5', 'Deno'],
      ['jsr:@std/path', 'Deno'],
      ['https://deno.land/std/path/mod.ts', 'Deno'],
      ['react-native', 'React Native'],
    ]) {
      const { error } = await run(`import a from "${specifier}"; a`);
      assert.equal(
        error.text,
        `Error: '${specifier}' needs ${platform}, and cannot run under Node.`,
      );
      await value(`import a from "${specifier}";${PLAIN}`, '4');
    }
    assert.match((await run('Deno.env')).error.text, /Deno is not defined — This code needs Deno/);
  });

  const files = {
    'package.json': { dependencies: { expo: '*' } },
    'node_modules/native-thing/package.json': { peerDependencies: { 'react-native': '*' } },
    'node_modules/native-thing/index.js': 'import typeof A from "./a";',
    'node_modules/portable/index.js': 'exports.n = 1;',
  };

  play(
    'in a React Native project is told by its packages and its Flow',
    { files, file: 'a.js' },
    async ({ fails, run, value }) => {
      await fails(
        'import "native-thing"',
        "Error: 'native-thing' needs React Native, and cannot run under Node.",
      );
      await fails('__DEV__', /needs React Native/);
      await value('import { n } from "portable"; n', '1');
      assert.match(
        (await run('// @flow\nfunction f(a: ?string) {}')).error.text,
        /Flow types needs React Native/,
      );
    },
  );
});
