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

export function guardSqlite(sqlite: Sqlite): void {
  /** The databases that are files, and their statements that may write. */
  const pins = new WeakMap<object, Pin & { file: string }>();
  const write = (holder: unknown): void => {
    const pin = pins.get(holder as object);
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
        const pin =
          file === undefined ? undefined : { file, action: `write ${shown(file)}`, holds: true };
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
        const pin = pins.get(this as object);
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
