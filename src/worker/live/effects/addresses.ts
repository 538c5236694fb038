import path from 'node:path';

const LOOPBACK = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[?::1?\]?|)$/;

/** One spelling for each place that a connection can go to. */
export const addressOf = (host: unknown, port: unknown): string =>
  `${LOOPBACK.test(String(host ?? '')) ? 'localhost' : String(host)}:${Number(port)}`;

export const addressOfUrl = ({ hostname, port, protocol }: URL): string =>
  addressOf(hostname, port || (protocol === 'https:' ? 443 : 80));

/** `CONNECT` only opens a tunnel, and what goes through that is looked at itself. */
export const isSafeMethod = (method: string): boolean =>
  /^(GET|HEAD|OPTIONS|CONNECT)$/i.test(method);

export const sending = (method: string, route: string, address: string): string =>
  `send ${method} ${route} to ${address}`;

/** By the arguments of `connect`. */
export function destinationOf(args: unknown[]): string {
  // `net.connect` passes its arguments on as one list.
  const [first, second] = Array.isArray(args[0]) ? (args[0] as unknown[]) : args;
  if (typeof first === 'object' && first) {
    const { host, port, path: file } = first as { host?: string; port?: number; path?: string };
    return file ? path.resolve(file) : addressOf(host, port);
  }
  const isPath = typeof first === 'string' && Number.isNaN(Number(first));
  return isPath ? path.resolve(first) : addressOf(typeof second === 'string' ? second : '', first);
}
