import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { makeFolder } from '../../support/folders.mjs';
import { loadSource } from '../../support/load-source.mjs';

const { ownHistoryFile, nodeHistoryFile } = loadSource('src/engine/console/history-formats.ts');

/** As Gloss 0.1.0 wrote it, after a function of three lines and two other inputs. */
const VERSION_1 = "'é\\n漢'\n.vars\n}\n  return 1\nfunction one() {";
const BLOCK = 'const r = [1]\n\n  .map(f)';

describe('a console’s stored history', () => {
  let folder;
  beforeEach(() => (folder = makeFolder()));
  afterEach(() => fs.rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);
  const read = (name) => fs.readFileSync(at(name), 'utf8');

  it('opens version 1 whole, and keeps it in a form that an older Gloss reads', () => {
    fs.writeFileSync(at('h.v1'), VERSION_1);
    const file = ownHistoryFile(at('h'));
    const old = VERSION_1.split('\n');
    assert.deepEqual(file.read(), old);
    file.write([BLOCK, ...old]);
    assert.deepEqual(file.read(), [BLOCK, ...old]);
    assert.equal(read('h.v1'), `  .map(f)\nconst r = [1]\n${VERSION_1}`);
    assert.deepEqual(JSON.parse(read('h.v2')), { version: 2, blocks: [BLOCK] });
  });

  it('takes in what an older Gloss adds, and what it cuts off', () => {
    const file = ownHistoryFile(at('h'));
    const entries = ['b\nc', 'a\nb\nc', 'c', 'b\nc', BLOCK];
    file.write(entries);
    assert.deepEqual(file.read(), entries);
    fs.writeFileSync(at('h.v1'), `newer\n${read('h.v1').replace(/\n.*$/, '')}`);
    assert.deepEqual(file.read(), ['newer', ...entries.slice(0, -1), '  .map(f)']);
  });

  it('loses no line when the second file is damaged', () => {
    const file = ownHistoryFile(at('h'));
    file.write(['a\nb']);
    for (const damaged of ['{"version":2,"blo', 'null', '{"version":2,"blocks":[1,""]}']) {
      fs.writeFileSync(at('h.v2'), damaged);
      assert.deepEqual(file.read(), ['b', 'a']);
    }
  });

  it('shares a named file with Node’s REPL', () => {
    fs.writeFileSync(at('node'), '}\r  return 1\rfunction one() {\r\nolder');
    const file = nodeHistoryFile(at('node'));
    assert.deepEqual(file.read(), ['function one() {\n  return 1\n}', 'older']);
    file.write(['[\n1]', ...file.read()]);
    assert.equal(read('node'), '1]\r[\n}\r  return 1\rfunction one() {\nolder');
  });
});
