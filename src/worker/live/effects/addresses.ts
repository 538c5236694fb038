const LOOPBACK = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[?::1?\]?|)$/;

/** One spelling for each place that a connection can go to. */
export const addressOf = (host: unknown, port: unknown): string =>
  `${LOOPBACK.test(String(host ?? '')) ? 'localhost' : String(host)}:${Number(port)}`;

export const addressOfUrl = ({ hostname, port, protocol }: URL): string =>
  addressOf(hostname, port || (protocol === 'https:' ? 443 : 80));

/** `CONNECT` only opens a tunnel, and what goes through that is looked at itself. */
export const isSafeMethod = (method: string): boolean =>
  /^(GET|HEAD|OPTIONS|CONNECT)$/i.test(method);

export const sending = (method: string, path: string, address: string): string =>
  `send ${method} ${path} to ${address}`;
