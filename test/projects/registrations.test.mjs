import assert from 'node:assert/strict';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { play } from '../support/play.mjs';

describe('a Mongoose model', function () {
  this.timeout(300_000);
  const model = (field) =>
    `import { model, Schema } from 'mongoose';\nexport const User = model('User', new Schema({ ${field}: String }));`;

  for (const version of ['5.13.23', '8.19.1']) {
    play(
      `is defined anew when its statement or its module runs again, on ${version}`,
      { files: { 'user.ts': model('a') } },
      async ({ repl, run, value, fails }) => {
        repl.configure({
          packageFolders: [await cachedPackages('mongoose', { mongoose: version })],
        });
        const firstField = 'import { User } from "./user"; Object.keys(User.schema.paths)[0]';
        await value(firstField, "'a'");
        assert.equal((await run(model('b'), 'user.ts')).status, 'ok');
        await value(firstField, "'b'");
        await fails(model('c'), /Cannot overwrite `User` model/, 'other.ts');
      },
    );
  }
});
