// Node preloads this in the process that a runner starts for its tests.
import { isMainThread } from 'node:worker_threads';
import { TEST_PIPES } from '../protocol/test-messages';
import { joinMocha } from './runners/mocha';
import { joinVitest } from './runners/vitest-child';
import { takeRole } from './shared/children';
import { Pipe } from './shared/pipe';
import { TestProcess } from './shared/test-process';
import { serveUnsaved } from './shared/unsaved';

const role = isMainThread && takeRole();
if (role) {
  serveUnsaved();
  const tests = new TestProcess(new Pipe(TEST_PIPES.child));
  if (role === 'vitest') joinVitest(tests);
  else joinMocha(tests, tests.begin(), () => true);
}
