import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Throttle } from '../../../src/extension/editor/throttle.ts';
import { eventually } from '../../support/eventually.mjs';

describe('a throttle', () => {
  let calls;
  let throttle;
  const start = async (interval) => {
    calls = 0;
    throttle = new Throttle(() => calls++, interval);
    throttle.request();
    throttle.request();
    await nextTurn();
  };
  afterEach(() => throttle.dispose());

  it('serves the first requests in their own turn, as one', async () => {
    await start(60_000);
    assert.equal(calls, 1);
  });

  it('loses no later request', async () => {
    await start(10);
    throttle.request();
    await eventually(() => assert.equal(calls, 2));
  });

  it('holds a later request back, unless flushed', async () => {
    await start(60_000);
    throttle.request();
    await nextTurn();
    assert.equal(calls, 1);
    throttle.flush();
    throttle.flush();
    assert.equal(calls, 2);
  });

  it('serves the next request at once when woken', async () => {
    await start(60_000);
    throttle.wake();
    throttle.request();
    await nextTurn();
    assert.equal(calls, 2);
  });
});
