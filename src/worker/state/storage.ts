import { realm } from '../../runtime/realm';

/** `gloss.storage`, which lasts as long as the worker. */
export const storage = new realm.Map<unknown, unknown>();
