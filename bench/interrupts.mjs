// From asking for an interrupt to the run's end.
import { setTimeout as sleep } from 'node:timers/promises';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';

export default () =>
  inFolder({}, (root) =>
    withGloss(root, async ({ repl, file, evaluate }) => {
      const stopping = (text) => async () => {
        await evaluate('0');
        const running = repl.evaluate({ file, text });
        await sleep(150);
        return timed(() => Promise.all([repl.interrupt(), running]));
      };
      const { busy } = await inTurns(15, { busy: stopping('for (;;) {}') });
      const block =
        'child_process.execFileSync(process.execPath, ["-e", "setTimeout(() => {}, 9000)"])';
      const { blocked } = await inTurns(3, { blocked: stopping(block) });
      return [
        { figure: 'interrupting a busy program', gloss: busy, target: 100 },
        { figure: 'ending a worker that is blocked', gloss: blocked, target: 2000 },
      ];
    }),
  );
