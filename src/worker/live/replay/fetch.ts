// Records each response's status, headers and body, and answers the same request with them again.
import { asOwner, currentOwner } from '../../../runtime/code/ownership';
import { patch } from '../../../runtime/function-text';
import { realm, whenSettled } from '../../../runtime/realm';
import { Buffer } from '../../host/node';
import { currentTape, markReplayed } from './tape';

const MAX_BODY = 64 * 2 ** 20;
/** A stream of events never ends, and is not worth waiting for. */
const ENDLESS = /^text\/event-stream/;

interface Recorded {
  init: ResponseInit;
  traits: Pick<Response, 'url' | 'redirected' | 'type'>;
  /** Nothing if it failed or was too long. */
  body: Promise<Uint8Array | null | undefined>;
}

/** Nothing for a request whose body cannot be read without using it up. */
function describe(input: unknown, init: RequestInit = {}): string | undefined {
  const { Request, Headers, URLSearchParams } = realm.global;
  const request = input instanceof Request ? input : undefined;
  const {
    body = request?.body,
    method = request?.method ?? 'GET',
    headers = request?.headers,
  } = init;
  const signal = init.signal ?? request?.signal;
  const isText = typeof body === 'string' || body instanceof URLSearchParams;
  const bytes =
    ArrayBuffer.isView(body) && Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  if (signal?.aborted || (body && !isText && !bytes)) return undefined;
  const sent = bytes ? bytes.toString('base64') : String(body ?? '');
  return `fetch ${JSON.stringify([method, request?.url ?? String(input), [...new Headers(headers)], init.redirect, sent])}`;
}

async function readBody({ body, headers }: Response): Recorded['body'] {
  if (!body) return null;
  const parts: Uint8Array[] = [];
  let size = ENDLESS.test(headers.get('content-type') ?? '') ? Infinity : 0;
  try {
    const reader = body.getReader();
    while (size <= MAX_BODY) {
      const { value } = (await reader.read()) as { value?: Uint8Array };
      if (!value) return Buffer.concat(parts);
      size += value.length;
      parts.push(value);
    }
    reader.cancel().catch(() => {});
  } catch {
    // The program sees the same failure in its own copy.
  }
  return undefined;
}

function record(response: Response): Recorded {
  const { status, statusText, headers, url, redirected, type } = response;
  const init = { status, statusText, headers: [...headers] };
  return { init, traits: { url, redirected, type }, body: readBody(response.clone()) };
}

function revive({ init, traits }: Recorded, body: Uint8Array | null): Response {
  const response = new realm.global.Response(body && Buffer.from(body), init);
  for (const [key, value] of Object.entries(traits))
    Reflect.defineProperty(response, key, { value });
  return response;
}

export function replayFetch(): void {
  if (typeof realm.global.fetch !== 'function') return;
  patch(realm.global, 'fetch', (original) => (input, init) => {
    const tape = currentTape();
    let call: string | undefined;
    try {
      call = tape && describe(input, (init ?? undefined) as RequestInit | undefined);
    } catch {
      // `fetch` itself rejects bad arguments, in its own words.
    }
    if (!tape || !call) return original(input, init);
    const owner = currentOwner();
    const slot = tape.next<Recorded>(call);
    return new realm.Promise((resolve, reject) => {
      // Without an owner, the request is recorded even if an edit cancels its statement.
      const goOut = (): void =>
        asOwner(undefined, () =>
          whenSettled(
            original(input, init) as Promise<unknown>,
            (response) => {
              slot.set(record(response as Response));
              resolve(response);
            },
            reject,
          ),
        );
      const { result } = slot;
      if (!result) return goOut();
      return void result.body.then((body) => {
        if (body === undefined) return goOut();
        markReplayed(owner);
        return resolve(revive(result, body));
      });
    });
  });
}
