import assert from 'node:assert/strict';
import { Hold } from '../../../src/extension/live/hold.ts';

describe('a hold', () => {
  it('tells of its release once', () => {
    let releases = 0;
    const hold = new Hold(() => releases++, 1000);
    hold.keep(1000);
    assert.ok(hold.isOn);
    hold.release();
    hold.release();
    assert.deepEqual([hold.isOn, releases], [false, 1]);
  });

  it('ends at its limit, however often it is renewed', async () => {
    let resolve;
    const promise = new Promise((done) => (resolve = done));
    const hold = new Hold(resolve, 30);
    const renewal = setInterval(() => hold.keep(60_000), 5);
    await promise;
    clearInterval(renewal);
    assert.equal(hold.isOn, false);
  });
});
