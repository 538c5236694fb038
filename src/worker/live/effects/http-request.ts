// Reads an HTTP/1 request off the bytes that are written to a socket.
import { digestOf } from './ledger';

const REQUEST_LINE = /^([A-Z-]+) (\S+) HTTP\/1\.[01]\r\n/;
const MAX_HEAD = 64 * 1024;
const LAST_CHUNK = '0\r\n\r\n';

export class HttpRequest {
  isComplete = false;
  /** What follows it on its socket is no longer HTTP. */
  readonly upgrades: boolean;
  /** Its body comes only once the server has answered. */
  readonly waitsForServer: boolean;
  digest: string | undefined;
  private left: number;
  private tail = '';

  private constructor(
    readonly method: string,
    readonly path: string,
    head: string,
  ) {
    const length = Number(/\r\ncontent-length: *(\d+)/i.exec(head)?.[1] ?? 0);
    this.left = /\r\ntransfer-encoding: *chunked/i.test(head) ? Infinity : head.length + length;
    this.upgrades = /\r\nupgrade:/i.test(head) || method === 'CONNECT';
    this.waitsForServer = /\r\nexpect:/i.test(head);
  }

  /** Nothing if these bytes do not begin one. */
  static begin(bytes: Buffer): HttpRequest | undefined {
    const text = bytes.toString('latin1', 0, MAX_HEAD);
    const [, method, path] = REQUEST_LINE.exec(text) ?? [];
    const end = text.indexOf('\r\n\r\n');
    return method && path
      ? new HttpRequest(method, path, end < 0 ? text : text.slice(0, end + 4))
      : undefined;
  }

  add(bytes: Buffer): void {
    this.digest = digestOf([this.digest, bytes]);
    this.left -= bytes.length;
    this.tail = (this.tail + bytes.toString('latin1', Math.max(0, bytes.length - 7))).slice(-7);
    this.isComplete =
      this.left <= 0 || (this.left === Infinity && this.tail === `\r\n${LAST_CHUNK}`);
  }
}
