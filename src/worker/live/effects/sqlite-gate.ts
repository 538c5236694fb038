// The gate on `node:sqlite`, which writes its files without `fs`.
import { patch } from '../../../runtime/function-text';
import type { Pin } from '../pins';
import { pathOf, shown, stampOf, ABSENT } from './paths';
import { currentSponsor } from './sponsors';

interface Sqlite {
  DatabaseSync: { prototype: object };
  StatementSync: { prototype: object };
}

const ONLY_READS = /^\s*(select|explain|values)\b[^;]*;?\s*$/i;

type FilePin = Pin & { file: string };

const pinOn = (file: string): FilePin => ({ file, action: `write ${shown(file)}`, holds: true });

export function guardSqlite(sqlite: Sqlite): void {
  /** The databases that are files, and their statements that may write. */
  const pins = new WeakMap<object, FilePin>();
  // It may have been opened before the gate stood.
  const pinOf = (holder: { isOpen?: boolean; location?(): string | null }): FilePin | undefined => {
    const file = !pins.has(holder) && holder.isOpen && holder.location?.();
    if (file) pins.set(holder, pinOn(file));
    return pins.get(holder);
  };
  const write = (holder: unknown): void => {
    const pin = pinOf(holder as object);
    const sponsor = pin && currentSponsor();
    if (sponsor && !sponsor.file.effects.resources.useFolders([pin.file]))
      sponsor.file.effects.pin(sponsor, pin);
  };
  const { prototype } = sqlite.DatabaseSync;
  const Database: unknown = patch(
    sqlite,
    'DatabaseSync',
    (original) =>
      function (...args) {
        const file = args[0] === ':memory:' || args[0] === '' ? undefined : pathOf(args[0]);
        const pin = file === undefined ? undefined : pinOn(file);
        const sponsor = pin && stampOf(pin.file) === ABSENT && currentSponsor();
        if (sponsor && !sponsor.file.effects.resources.useFolders([pin.file]))
          sponsor.file.effects.permit(sponsor, pin.action);
        if (!new.target) return original(...args);
        const database = Reflect.construct(
          original,
          args,
          new.target === Database ? original : new.target,
        ) as object;
        if (pin) pins.set(database, pin);
        return database;
      },
  );
  patch(
    prototype,
    'prepare',
    (original) =>
      function (...args) {
        const statement = original.apply(this, args) as object;
        const pin = pinOf(this as object);
        if (pin && !ONLY_READS.test(String(args[0]))) pins.set(statement, pin);
        return statement;
      },
  );
  const methods = ['run', 'get', 'all', 'iterate'].map(
    (name) => [sqlite.StatementSync.prototype, name] as const,
  );
  for (const [holder, name] of [[prototype, 'exec'] as const, ...methods])
    if (name in holder)
      patch(
        holder,
        name,
        (original) =>
          function (...args) {
            write(this);
            return original.apply(this, args);
          },
      );
}
