// An application's end of the ports that join its main thread to the engine's.
import { receiveMessageOnPort } from 'node:worker_threads';
import type { ApplicationWiring } from '../../protocol/application';
import type { Request } from '../../protocol/worker-messages';
import type { Answer, Transport } from './transport';

export const overPorts = ({ messages, answers, answerCount }: ApplicationWiring): Transport => ({
  write: (lines) => messages.postMessage(lines),
  listen: (onRequest) =>
    messages.on('message', (line: string) => onRequest(JSON.parse(line) as Request)),
  awaitAnswer(id) {
    for (;;) {
      const seen = Atomics.load(answerCount, 0);
      const received = receiveMessageOnPort(answers);
      const answer = received && (JSON.parse(received.message as string) as Answer);
      if (answer?.id === id) return answer.output;
      if (answer) continue;
      if (seen < 0) throw new Error('Gloss’s thread in this application has stopped.');
      Atomics.wait(answerCount, 0, seen);
    }
  },
});
