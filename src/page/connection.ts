// The page's way to its engine. Whatever becomes of that, the page goes on.
import { HOT_EVENT, MAX_PAGE_MESSAGE, type PageGreeting } from '../protocol/dev';
import { wiring, type Socket } from './wiring';

/** What is written before the socket is open, or faster than it is read, waits up to this length. */
const MAX_WAITING = 4 * MAX_PAGE_MESSAGE;

function overWebSocket(address: string, onText: (text: string) => void): Promise<Socket> {
  const socket = new WebSocket(address);
  socket.onmessage = ({ data }) => onText(data as string);
  const send = (text: string): void => {
    if (socket.readyState === socket.OPEN && socket.bufferedAmount < MAX_WAITING) socket.send(text);
  };
  return new Promise((resolve, reject) => {
    socket.onopen = () => resolve({ send });
    socket.onerror = reject;
  });
}

async function overHotSocket(onText: (text: string) => void): Promise<Socket> {
  const hot = await wiring.hot!();
  let isOpen = true;
  hot.on(HOT_EVENT, onText);
  hot.on('vite:ws:disconnect', () => (isOpen = false));
  return { send: (text) => void (isOpen && hot.send(HOT_EVENT, text)) };
}

export class Connection {
  private socket: Socket | undefined;
  private waiting: string[] = [];
  private room = MAX_WAITING;

  async open(onText: (text: string) => void): Promise<void> {
    try {
      const socket = await (wiring.address
        ? overWebSocket(wiring.address, onText)
        : overHotSocket(onText));
      const greeting: PageGreeting = {
        token: wiring.token,
        url: location.origin + location.pathname,
      };
      for (const text of [JSON.stringify(greeting), ...this.waiting]) socket.send(text);
      this.socket = socket;
    } catch {
      this.room = 0;
    }
    this.waiting = [];
  }

  /** Events that are too long together go one by one. */
  write(lines: string): void {
    for (const text of lines.length > MAX_PAGE_MESSAGE ? lines.split('\n').map(shortened) : [lines])
      if (this.socket) this.socket.send(text);
      else if ((this.room -= text.length) > 0) this.waiting.push(text);
  }
}

/** Only the reply about a value can be that long. */
function shortened(line: string): string {
  if (line.length <= MAX_PAGE_MESSAGE) return line;
  const id = Number(/^\{"type":"reply","id":(\d+)/.exec(line)?.[1]);
  const refusal = `That is over the ${MAX_PAGE_MESSAGE / 2 ** 20} million characters that a page may send.`;
  return id ? JSON.stringify({ type: 'reply', id, output: { refusal } }) : '';
}
