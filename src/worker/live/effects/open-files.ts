// The gate on files that are opened and then written, as streams and loggers do. That cannot be replayed.
import fs from 'node:fs';
import { Buffer } from '../../host/node';
import { isProgramCalling } from '../../resources/leftovers';
import type { Pin } from '../pins';
import type { Turn } from '../turn';
import { isHeldError, type Passage } from './effects';
import { guardBlocking, guardFs, guardPromising, type Guard } from './fs-calls';
import { isDevice, pathOf, shown, type Aspect } from './paths';
import { currentSponsor, type Sponsor } from './sponsors';

const { fstatSync } = fs;
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const BY_DESCRIPTOR = ['ftruncate', 'fchmod', 'fchown', 'futimes'];
const OF_HANDLE = [
  'write',
  'writev',
  'writeFile',
  'appendFile',
  'truncate',
  'chmod',
  'chown',
  'utimes',
];

class OpenFile implements Pin {
  readonly writers = new Set<Turn>();
  readonly action: string;

  constructor(
    readonly file: string,
    readonly opener: Sponsor,
    private readonly isTruncated: boolean,
  ) {
    this.action = `write ${shown(file)}`;
  }

  /** An edit of one of its writes has a file that starts empty written anew. */
  get holds(): boolean {
    return !this.isTruncated || [...this.writers].every((turn) => turn.isAlive);
  }

  write(sponsor: Sponsor): void {
    const { turn, file } = sponsor;
    if (file.effects.resources.useFolders([this.file])) return;
    file.effects.pin(sponsor, this);
    if (!turn.isAlive || this.writers.has(turn)) return;
    this.writers.add(turn);
    file.effects.wrote(turn, [this.file], undefined);
  }
}

const open = new Map<number, OpenFile>();
const streams = new WeakMap<object, OpenFile>();

const descriptorOf = (given: unknown): unknown =>
  typeof given === 'object' && given ? Reflect.get(given, 'fd') : given;

function isFile(descriptor: number): boolean {
  try {
    return descriptor > 2 && fstatSync(descriptor).isFile();
  } catch {
    return false;
  }
}

/** `given` is a descriptor, or a handle that has one. */
export function writeToOpenFile(given: unknown): undefined {
  const descriptor = descriptorOf(given);
  if (typeof descriptor !== 'number') return;
  const known = open.get(descriptor);
  const sponsor = currentSponsor(known?.opener ?? null);
  if (sponsor && known) known.write(sponsor);
  else if (sponsor && isFile(descriptor))
    sponsor.file.effects.permit(sponsor, 'write to an open file');
}

function modeOf(flags: unknown): { writes: boolean; truncates: boolean } {
  if (typeof flags === 'number')
    return {
      writes: !!(flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)),
      truncates: !!(flags & O_TRUNC),
    };
  const letters = typeof flags === 'string' ? flags : 'r';
  return { writes: /[wa+]/.test(letters), truncates: letters.includes('w') };
}

function openToWrite(given: unknown, truncates: boolean): OpenFile | undefined {
  const file = pathOf(given);
  const sponsor = file !== undefined && !isDevice(file) && currentSponsor();
  if (!sponsor) return undefined;
  const opened = new OpenFile(file, sponsor, truncates);
  const { turn, file: live } = sponsor;
  opened.write(sponsor);
  if (!opened.writers.size) return opened;
  const effect = {
    action: opened.action,
    targets: [file],
    call: 'open',
    payload: undefined,
    overwrites: truncates,
  };
  live.effects.wrote(turn, [file], live.effects.ledger.add(effect, turn));
  return opened;
}

/**
 * A logger that is stopped in the middle of a write stays stuck. So its statement is held, and the
 * logger is told that the write is done.
 */
function dropIfHeld(check: () => void, result: () => unknown): ReturnType<Guard> {
  try {
    return void check();
  } catch (error) {
    if (!isHeldError(error) || isProgramCalling()) throw error;
    return { instead: { value: result() } };
  }
}

function sizeOf([, data, offset = 0, length]: unknown[]): number {
  if (Array.isArray(data))
    return (data as Buffer[]).reduce((sum, each) => sum + each.byteLength, 0);
  const size = Buffer.byteLength(data as string);
  if (typeof data === 'string') return size;
  return typeof length === 'number' ? length : size - (typeof offset === 'number' ? offset : 0);
}

let areHandlesGuarded = false;

function guardHandles(handle: object): void {
  areHandlesGuarded = true;
  for (const name of OF_HANDLE)
    guardPromising(Reflect.getPrototypeOf(handle)!, name, writeToOpenFile);
}

export function guardOpenFiles(noteRead: (file: unknown, aspect: Aspect) => void): void {
  /** The stream that is opening its file now. */
  let opening: OpenFile | undefined;
  guardFs('open', ([file, flags]): Partial<Passage> => {
    const { writes, truncates } = modeOf(flags);
    if (!truncates && !/a/.test(String(flags))) noteRead(file, 'content');
    const opened = writes ? (opening ?? openToWrite(file, truncates)) : undefined;
    return {
      end(outcome) {
        if (typeof outcome?.value === 'object' && !areHandlesGuarded) guardHandles(outcome.value!);
        const descriptor = descriptorOf(outcome?.value) as number;
        if (opened && outcome) open.set(descriptor, opened);
        else open.delete(descriptor);
      },
    };
  });
  for (const name of BY_DESCRIPTOR) guardFs(name, ([descriptor]) => writeToOpenFile(descriptor));
  for (const name of ['write', 'writev'])
    guardFs(name, (args) =>
      dropIfHeld(
        () => writeToOpenFile(args[0]),
        () => sizeOf(args),
      ),
    );

  // A stream works in later ticks, and would stay stuck if it were stopped there.
  guardBlocking(fs, 'createWriteStream', (_, [file, options]) => {
    const flags: unknown =
      typeof options === 'object' && options ? Reflect.get(options, 'flags') : undefined;
    const opened = openToWrite(file, modeOf(flags ?? 'w').truncates);
    return { end: (outcome) => opened && outcome && streams.set(outcome.value as object, opened) };
  });
  guardBlocking(fs.WriteStream.prototype, '_construct', (stream) => {
    opening = streams.get(stream as object);
    return { end: () => (opening = undefined) };
  });
  for (const name of ['write', 'end'])
    guardBlocking(fs.WriteStream.prototype, name, (stream) => {
      const known = streams.get(stream as object);
      const sponsor = known && currentSponsor(known.opener);
      const check = (): void => (sponsor ? known.write(sponsor) : writeToOpenFile(stream));
      return name === 'end' ? void check() : dropIfHeld(check, () => true);
    });
}
