import assert from 'node:assert/strict';
import path from 'node:path';
import { faultsIn } from '../../scripts/check-layers.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeFiles } from '../support/folders.mjs';

const ROWS = ['main', 'left right', 'shared'];
const CLEAN = {
  'main.ts': "import { a } from './left/a';\nimport { b } from '../other-room/b';",
  'left/a.ts': "import { b } from './b';\nimport { c } from '../shared';",
  'right/a.ts': '',
  'shared.ts': '',
};
const faultsWith = (files) =>
  faultsIn(writeFiles(temporaryFolder('layers'), { ...CLEAN, ...files }), ROWS).map((fault) =>
    fault.replaceAll(path.sep, '/'),
  );

describe('the check of a room’s layers', () => {
  it('passes imports that go down, stay in their part, or leave the room', () => {
    assert.deepEqual(faultsWith({}), []);
  });

  it('finds an import that goes up or sideways, of a type too', () => {
    const text = "import type {\n  A,\n} from '../main';\nexport { a } from '../left/a';";
    assert.deepEqual(faultsWith({ 'right/a.ts': text }), [
      'right/a.ts imports ../main, but main is not below right',
      'right/a.ts imports ../left/a, but left is not below right',
    ]);
  });

  it('finds a part without a row, and too many loose files', () => {
    const loose = Object.fromEntries([...'abcdefg'].map((name) => [`${name}.ts`, '']));
    assert.deepEqual(faultsWith(loose).slice(0, 2), ['9 loose files are over 8', 'a has no row']);
  });
});
