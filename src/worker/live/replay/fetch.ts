// The gate on `fetch`. It records each response, and answers the same request with that again.
import { asOwner } from '../../../runtime/code/ownership';
import { host } from '../../../runtime/host';
import { patch } from '../../../runtime/function-text';
import { realm, whenSettled } from '../../../runtime/realm';
import { Buffer } from '../../host/node';
import { addressOfUrl, isSafeMethod, sending } from '../effects/addresses';
import { orNever, whenEnded } from '../effects/effects';
import { digestOf } from '../effects/ledger';
import { currentSponsor, suspect, type Sponsor } from '../effects/sponsors';
import { skipped } from './clock';
import { markReplayed } from './tape';

const MAX_BODY = 64 * 2 ** 20;
/** A stream of events never ends, and is not worth waiting for. */
const ENDLESS = /^text\/event-stream/;

interface Recorded {
  init: ResponseInit;
  traits: Pick<Response, 'url' | 'redirected' | 'type'>;
  took: number;
  /** Nothing if it failed or was too long. */
  body: Promise<Uint8Array | null | undefined>;
}

interface Described {
  method: string;
  url: URL;
  /** Nothing for a body that cannot be read without using it up. */
  payload: string | undefined;
}

/** Nothing for what `fetch` itself rejects, in its own words, and for what goes to no server. */
function describe(input: unknown, init: RequestInit): Described | undefined {
  const { Request, Headers, URL, URLSearchParams } = realm.global;
  try {
    const request = input instanceof Request ? input : undefined;
    const {
      body = request?.body,
      method = request?.method ?? 'GET',
      headers = request?.headers,
    } = init;
    const url = new URL(request?.url ?? String(input));
    if ((init.signal ?? request?.signal)?.aborted || !/^https?:$/.test(url.protocol))
      return undefined;
    const sent = body instanceof URLSearchParams ? String(body) : (body ?? '');
    const isReadable = typeof sent === 'string' || ArrayBuffer.isView(sent);
    const payload = isReadable
      ? digestOf([[...new Headers(headers)], init.redirect, sent])
      : undefined;
    return { method: method.toUpperCase(), url, payload };
  } catch {
    return undefined;
  }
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

function record(response: Response, took: number): Recorded {
  const { status, statusText, headers, url, redirected, type } = response;
  const init = { status, statusText, headers: [...headers] };
  return { init, traits: { url, redirected, type }, took, body: readBody(response.clone()) };
}

function revive({ init, traits }: Recorded, body: Uint8Array | null): Response {
  const response = new realm.global.Response(body && Buffer.from(body), init);
  for (const [key, value] of Object.entries(traits))
    Reflect.defineProperty(response, key, { value });
  return response;
}

/** Where a request's response is kept. */
interface Slot {
  get(resume: (recorded: Recorded | undefined) => void): void;
  set(recorded: Recorded | undefined): void;
  /** Call before it goes out. */
  sending(): void;
}

function slotOfQuery({ turn }: Sponsor, { method, url, payload }: Described): Slot {
  const slot = turn.statement!.tape.next<Recorded>(
    `fetch ${addressOfUrl(url)} ${method} ${url.href} ${payload}`,
  );
  const { result } = slot;
  if (result) skipped.milliseconds += result.took;
  return { get: (resume) => resume(result), set: slot.set, sending() {} };
}

function slotOfEffect(sponsor: Sponsor, { method, url, payload }: Described): Slot {
  const { effects } = sponsor.file;
  const address = addressOfUrl(url);
  const action = sending(method, url.pathname + url.search, address);
  const { isReplay, deed, end } = effects.pass(sponsor, {
    action,
    targets: [address],
    call: `fetch ${action}`,
    payload,
  });
  return {
    get: (resume) =>
      isReplay
        ? whenEnded(deed!, (outcome) => resume(outcome?.value as Recorded | undefined))
        : resume(undefined),
    set: (recorded) => end(recorded && { value: recorded }),
    sending() {
      // Its first response could not be kept.
      effects.permit(sponsor, action);
      effects.changedServer(sponsor, address);
    },
  };
}

function answer(slot: Slot, { turn }: Sponsor, send: () => Promise<unknown>): Promise<unknown> {
  return new realm.Promise((resolve, reject) => {
    const goOut = (): void => {
      slot.sending();
      const began = host.clock.now();
      // Without an owner, the request is recorded even if an edit cancels its statement.
      asOwner(undefined, () =>
        whenSettled(
          send(),
          (response) => {
            slot.set(record(response as Response, host.clock.now() - began));
            resolve(response);
          },
          (error) => {
            slot.set(undefined);
            reject(error);
          },
        ),
      );
    };
    const replay = async (recorded: Recorded): Promise<void> => {
      const body = await recorded.body;
      if (body === undefined) return goOut();
      markReplayed(turn.execution);
      return resolve(revive(recorded, body));
    };
    slot.get((recorded) => (recorded ? void replay(recorded).catch(() => {}) : goOut()));
  });
}

export function replayFetch(): void {
  if (typeof realm.global.fetch !== 'function') return;
  patch(realm.global, 'fetch', (original) => (input, init) => {
    const send = (): Promise<unknown> => original(input, init) as Promise<unknown>;
    const sponsor = currentSponsor();
    const request = sponsor && describe(input, (init ?? {}) as RequestInit);
    if (!request) return send();
    const { effects } = sponsor.file;
    const address = addressOfUrl(request.url);
    effects.asked(sponsor, address);
    // The file's own server has been made again, and answers anew.
    if (effects.resources.isServing(address)) {
      suspect('askedOwnServer', sponsor);
      return asOwner(undefined, send);
    }
    if (!isSafeMethod(request.method))
      return orNever(() => answer(slotOfEffect(sponsor, request), sponsor, send));
    return sponsor.turn.isAlive ? answer(slotOfQuery(sponsor, request), sponsor, send) : send();
  });
}
