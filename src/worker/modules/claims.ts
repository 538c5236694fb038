// A timer or a connection that a module opens on first use, and keeps, is that module's.
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { isInstalled } from '../../protocol/packages';
import { placeOf } from '../../runtime/code/call-sites';
import { executionAt } from '../../runtime/code/chunks';
import type { Execution } from '../../runtime/code/ownership';
import { isForeignFunction } from '../../runtime/function-text';
import { moduleVariablesOf } from '../host/inspector';
import { moduleCache, registry } from '../packages/registry';
import { claims, openLoans, type Loan } from '../resources/leftovers';
import { findHeld } from '../state/holding';
import type { Unit } from './unit';
import { importGraphOf, findUnit } from './units';

type Claim = ReturnType<typeof claims.find>;

const holdsHandle = (values: readonly unknown[], { handle }: Loan): boolean =>
  !!findHeld(values, { has: (value) => value === handle });

const valuesOf = ({ scope }: Unit): unknown[] =>
  [...scope.bindings.values()].map((binding) => binding.save().value);

/** `started = true` and `ready ??= connect()` say that it will not open another. */
const hasNotedIt = ({ scope, unsetAtLoad }: Unit): boolean =>
  unsetAtLoad.some((name) => {
    const { value } = scope.binding(name).save();
    return value === true || types.isPromise(value);
  });

function claimOfModule(loan: Loan, owner: Execution): Claim {
  const places = loan.sites.flatMap((site) => placeOf(site) ?? []);
  const files = places.flatMap((place) => executionAt(place)?.file ?? []);
  const own = findUnit(owner.file);
  // A client's class may be a package's, with no frame of the module that has made it.
  const imported = own && isOpenedByPackage(loan) ? importGraphOf(own) : [];
  const openers = files.flatMap((file) => findUnit(file) ?? []).filter((unit) => unit !== own);
  const holder = [...openers, ...imported].find(
    (unit) => unit !== own && holdsHandle(valuesOf(unit), loan),
  );
  if (holder) return { keeper: holder.execution, holds: () => holdsHandle(valuesOf(holder), loan) };

  const noter = openers.find(hasNotedIt);
  const isReplaced = (): boolean =>
    openLoans().some((other) => other !== loan && placeKeyOf(other) === placeKeyOf(loan));
  return noter && { keeper: noter.execution, holds: () => hasNotedIt(noter) && !isReplaced() };
}

const placeKeyOf = ({ sites }: Loan): string => JSON.stringify(sites.map(placeOf).find(Boolean));

const fileOfOpener = ({ sites }: Loan): string | undefined =>
  sites.map((site) => site.getFileName()).find((file) => file && !file.startsWith('node:')) ??
  undefined;

const isOpenedByPackage = (loan: Loan): boolean => isInstalled(fileOfOpener(loan) ?? '');

function claimOfPackage(loan: Loan): Claim {
  if (!isOpenedByPackage(loan)) return undefined;
  const address = fileOfOpener(loan)!;
  const file = address.startsWith('file:') ? fileURLToPath(address) : address;
  const holds = (): boolean =>
    holdsHandle(
      [
        moduleCache[file]?.exports,
        ...loan.callbacks().filter(isForeignFunction).flatMap(moduleVariablesOf),
      ],
      loan,
    );
  return holds() ? { keeper: registry.at(file).execution, holds } : undefined;
}

export function letModulesClaim(): void {
  claims.find = (loan, owner) => claimOfModule(loan, owner) ?? claimOfPackage(loan);
}
