// The time in which a package loads. It is no statement's doing, and no time limit may cut it.
import { send } from '../../runtime/channel';
import { withoutOwner } from '../resources/leftovers';
import { moduleCache, registry, type Package } from './registry';

let underWay = 0;

/** Gives the function that ends it. */
export function beginLoading(): () => void {
  const isWatched = !!registry.watcher?.isLoading;
  if (!isWatched) return () => {};
  if (!underWay++) send({ type: 'loadingPackage', isLoading: true });
  return () => {
    if (underWay && !--underWay) send({ type: 'loadingPackage', isLoading: false });
  };
}

export function whileLoading<Result>(loaded: Package, load: () => Result): Result {
  const end = beginLoading();
  try {
    return withoutOwner(load, loaded.execution);
  } finally {
    end();
  }
}

/** After an interrupt. Node would hand out what a half-loaded module had exported by then. */
export function dropHalfLoaded(): void {
  underWay = 0;
  for (const [file, module] of Object.entries(moduleCache)) {
    if (!module || module.loaded || module.id === '.') continue;
    delete moduleCache[file];
    registry.reset(registry.at(file));
  }
}
