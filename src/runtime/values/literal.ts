import { literalOf, NotData, OPAQUE_KINDS } from '../../protocol/literal';
import { types } from '../inspection';
import { realm } from '../realm';
import { Refusal } from '../refusal';

/** With `isPlain`, the literal must stand for the value in full, so an instance of a class will not do. */
export function literalText(value: unknown, isPlain: boolean): string {
  const isReadable = (object: object): boolean =>
    !OPAQUE_KINDS.some((test) => types[test](object)) &&
    (!isPlain ||
      [realm.Object.prototype, realm.Array.prototype].includes(Reflect.getPrototypeOf(object)!));
  try {
    return literalOf(value, isReadable);
  } catch (error) {
    if (!(error instanceof NotData)) throw error;
    throw new Refusal(`That value ${error.message}. Edit one of its members in the Values view.`);
  }
}
