import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { TreeRefresher } from '../../../src/extension/editor/tree-refresher.ts';
import { eventually } from '../../support/eventually.mjs';

const PATIENCE = 5;

describe("a tree's refresher", () => {
  let announced;
  let isVisible;
  let refresher;
  beforeEach(() => {
    announced = 0;
    isVisible = true;
    const tree = { isVisible: () => isVisible, announce: () => announced++ };
    refresher = new TreeRefresher(tree, 60_000, PATIENCE);
  });
  afterEach(() => refresher.dispose());
  const settlesAt = async (count) => {
    await eventually(() => assert.equal(announced, count));
    await sleep(PATIENCE * 4);
    assert.equal(announced, count);
  };

  it('announces nothing before the first reading', async () => {
    refresher.requestNow();
    await settlesAt(0);
  });

  it('announces a change once when a reading follows', async () => {
    refresher.rootWasRead();
    refresher.requestNow();
    refresher.rootWasRead();
    await settlesAt(1);
  });

  it('announces it once more when none does', async () => {
    refresher.rootWasRead();
    refresher.requestNow();
    await settlesAt(2);
  });

  it('keeps a change until the tree is in sight', async () => {
    refresher.rootWasRead();
    isVisible = false;
    refresher.requestNow();
    refresher.visibilityChanged();
    await settlesAt(0);
    isVisible = true;
    refresher.visibilityChanged();
    assert.equal(announced, 1);
  });
});
