import assert from 'node:assert/strict';
import { Transcript } from '../../../src/extension/output/transcript.ts';

const [app, site] = [{ name: 'app' }, { name: 'site' }];

function transcribe(...writes) {
  const transcript = new Transcript();
  for (const [writer, stream, text] of writes) transcript.add(writer, { stream, text });
  const text = transcript.take();
  assert.equal(transcript.take(), '');
  return text;
}

describe('the output’s transcript', () => {
  it('follows a split code in each stream apart', () => {
    assert.equal(
      transcribe([app, 'stdout', 'a\x1b[3'], [app, 'stderr', 'm'], [app, 'stdout', '1mb']),
      'amb',
    );
  });

  it('gives Gloss’s own remarks a line', () => {
    assert.equal(transcribe([app, 'stdout', 'a'], [app, 'gloss', 'Cut\n']), 'a\n[Gloss] Cut\n');
  });

  it('says when another folder speaks', () => {
    assert.equal(transcribe([app, 'stdout', 'a\n'], [site, 'stdout', 'b\n']), 'a\n── site ──\nb\n');
  });
});
