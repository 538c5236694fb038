// A name that can be registered only once is a leftover too: it is given up when its statement runs again.
import { patch } from '../../runtime/function-text';
import { isObject } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { findOwner, track } from './leftovers';

interface ModelRegistry {
  models: Record<string, unknown>;
  deleteModel?(name: string): void;
}

interface Model {
  modelName: string;
  base: ModelRegistry;
  db: ModelRegistry;
}

const watched = new WeakSet<object>();

function onSuperseded(release: () => void): void {
  track(findOwner(), { isOpen: () => true, close: (done) => (release(), done()) });
}

/** Every way to define a model ends in `Model.compile`. */
export function watchMongoose(mongoose: unknown): void {
  const Model = isObject(mongoose) && dataOf(mongoose, 'Model');
  if (!isObject(Model) || watched.has(Model) || typeof dataOf(Model, 'compile') !== 'function')
    return;
  watched.add(Model);
  patch(
    Model,
    'compile',
    (original) =>
      function (...args) {
        const model = original.apply(this, args) as Model;
        onSuperseded(() => {
          for (const registry of [model.base, model.db])
            if (registry.models[model.modelName] === model) registry.deleteModel?.(model.modelName);
        });
        return model;
      },
  );
}

/** The standard has no way to do this. happy-dom keeps a Map by name, and jsdom a list. */
function undefine(registry: object, name: unknown): void {
  for (const key of Object.getOwnPropertySymbols(registry)) {
    const member = dataOf(registry, key);
    if (key.description === 'registry') (member as Map<unknown, unknown>).delete(name);
    const list = isObject(member) && dataOf(member, '_customElementDefinitions');
    const at = Array.isArray(list)
      ? list.findIndex((each: { name: string }) => each.name === name)
      : -1;
    if (at >= 0) (list as unknown[]).splice(at, 1);
  }
}

export function watchCustomElements(registry: object): void {
  patch(
    registry,
    'define',
    (original) =>
      function (...args) {
        const result = original.apply(this, args);
        onSuperseded(() => undefine(registry, args[0]));
        return result;
      },
  );
}
