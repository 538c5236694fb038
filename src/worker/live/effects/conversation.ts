// All that one client socket sends. HTTP requests are told apart, and can be answered again.
import type { Socket } from 'node:net';
import { currentSites } from '../../../runtime/code/call-sites';
import { Buffer, setImmediate } from '../../host/node';
import { emitAs } from '../../resources/leftovers';
import type { Pin } from '../pins';
import { isSafeMethod, sending } from './addresses';
import { isHeldError, type Passage } from './effects';
import { HttpRequest } from './http-request';
import type { Deed, Effect } from './ledger';
import { currentSponsor, suspect, type Sponsor } from './sponsors';

const MAX_RESPONSE = 64 * 2 ** 20;

/** `null` is the server's end of the connection. */
type Response = (Buffer | null)[];

interface Exchange {
  request: HttpRequest;
  sponsor?: Sponsor;
  /** What is kept back until it is known whether the same has been sent before. */
  unsent?: Buffer[];
  deed?: Deed;
}

/** Node's `fetch` has passed the gate by then. */
const isFetching = (): boolean =>
  currentSites(20).some((site) => site.getFileName()?.startsWith('node:internal/deps/undici'));

export class Conversation implements Pin {
  readonly action: string;
  holds = true;
  private exchange: Exchange | undefined;
  private isRaw = false;
  private response: { parts: Response; size: number; deed: Deed } | undefined;

  constructor(
    private readonly socket: Socket,
    readonly address: string,
    readonly opener: Sponsor | null,
  ) {
    this.action = `write to ${address}`;
  }

  /** Gives what to send now, or nothing if the connection has been ended instead. */
  write(bytes: Buffer): Buffer[] | undefined {
    const sponsor = currentSponsor(this.opener);
    try {
      if (!this.isRaw && (this.exchange?.request.isComplete ?? true)) this.begin(bytes, sponsor);
      if (!this.isRaw) return this.continue(this.exchange!, bytes);
      if (sponsor && !sponsor.file.effects.resources.isServing(this.address)) this.talk(sponsor);
      else if (sponsor) this.ask(sponsor);
      return [bytes];
    } catch (error) {
      if (!isHeldError(error)) throw error;
      this.cut(this.exchange?.sponsor ?? sponsor!);
      return undefined;
    }
  }

  private begin(bytes: Buffer, sponsor: Sponsor | undefined): void {
    const request = this.exchange?.request.upgrades ? undefined : HttpRequest.begin(bytes);
    this.response = undefined;
    this.isRaw = !request;
    this.exchange = request && { request };
    if (!request) return;
    this.opener?.file.effects.connections.remove(this.socket);
    if (!sponsor || isFetching()) return;
    const { effects } = sponsor.file;
    this.ask(sponsor);
    if (isSafeMethod(request.method) || effects.resources.isServing(this.address)) return;
    const exchange = Object.assign(this.exchange!, { sponsor });
    if (request.waitsForServer)
      effects.pin(sponsor, { action: this.effectOf(request).action, holds: true });
    else if (effects.ledger.unclaimed(this.effectOf(request)).length) exchange.unsent = [];
    else this.send(exchange, effects.pass(sponsor, this.effectOf(request)));
  }

  private continue(exchange: Exchange, bytes: Buffer): Buffer[] {
    const { request, sponsor, unsent } = exchange;
    request.add(bytes);
    if (exchange.deed) exchange.deed.payload = request.digest;
    if (!unsent) return [bytes];
    unsent.push(Buffer.from(bytes));
    if (!request.isComplete) return [];
    const passage = sponsor!.file.effects.pass(sponsor!, this.effectOf(request));
    if (!passage.isReplay) {
      this.send(exchange, passage);
      return unsent;
    }
    const parts = passage.deed!.outcome!.value as Response;
    // The statement that sent it was stopped before the answer came.
    setImmediate(() =>
      (parts.length ? parts : [null]).forEach((part) =>
        this.socket.push(part && Buffer.from(part)),
      ),
    );
    return [];
  }

  private send(exchange: Exchange, { deed, end }: Passage): void {
    const sponsor = exchange.sponsor!;
    sponsor.file.effects.changedServer(sponsor, this.address);
    if (!deed) return;
    exchange.deed = deed;
    const parts: Response = [];
    end({ value: parts });
    this.response = { parts, size: 0, deed };
    if (Object.hasOwn(this.socket, 'push')) return;
    const { push } = this.socket;
    const value = (...args: [Buffer | null]): boolean => {
      this.receive(args[0], sponsor);
      return push.apply(this.socket, args);
    };
    Reflect.defineProperty(this.socket, 'push', { value, writable: true, configurable: true });
  }

  private receive(part: Buffer | null, { file }: Sponsor): void {
    const { response } = this;
    if (!response) return;
    response.parts.push(part && Buffer.from(part));
    response.size += part?.length ?? 0;
    if (response.size <= MAX_RESPONSE) return;
    file.effects.ledger.drop(response.deed);
    file.effects.pin(this.exchange!.sponsor!, { action: response.deed.action, holds: true });
    this.response = undefined;
  }

  private ask(sponsor: Sponsor): void {
    const { effects } = sponsor.file;
    effects.asked(sponsor, this.address);
    if (effects.resources.isServing(this.address)) suspect('askedOwnServer', sponsor);
  }

  private talk(sponsor: Sponsor): void {
    sponsor.file.effects.pin(sponsor, this, this.address);
    sponsor.file.effects.connections.add(this.socket, this.address);
  }

  /** The client waits for an answer that will not come, so it is made again. */
  private cut({ turn, file }: Sponsor): void {
    emitAs(turn.execution!, this.socket);
    this.socket.destroy();
    this.holds = false;
    if (!this.isRaw) return;
    file.effects.actors.set(turn, { count: 0, address: this.address });
    if (this.opener && this.opener.turn !== turn) file.effects.lose(this.opener.turn);
  }

  private effectOf({ method, path, digest }: HttpRequest): Effect {
    const action = sending(method, path, this.address);
    return { action, targets: [this.address], call: `http ${action}`, payload: digest };
  }
}
