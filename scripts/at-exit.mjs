import { constants } from 'node:os';

const cleanUps = new Set();
let isListening = false;

/** Calls `cleanUp` when this process ends, by Ctrl+C too, latest first. Returns a way to cancel. */
export function atExit(cleanUp) {
  if (!isListening) listen();
  cleanUps.add(cleanUp);
  return () => cleanUps.delete(cleanUp);
}

function listen() {
  isListening = true;
  process.on('exit', () => {
    for (const cleanUp of [...cleanUps].reverse()) {
      try {
        cleanUp();
      } catch (error) {
        console.error(`Could not clean up: ${error.message}`);
      }
    }
  });
  // A signal's default action skips the 'exit' event.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
