// Finds the code that made an element, from what React, Vue and Svelte leave on it in development.
import type { Location } from '../protocol/places';
import type { Picked } from '../protocol/recording';
import { elementsRecorded } from '../runtime/record/reading/elements';
import { framesIn } from '../runtime/served/errors';
import { locate } from './source-maps';

type Origin = Omit<Picked, 'isDone'>;

/** A server component has only the last two. */
interface Fiber {
  memoizedProps?: object;
  /** Up to React 18. */
  _debugSource?: { fileName: string; lineNumber: number; columnNumber?: number };
  _debugStack?: Error;
  _debugOwner?: Fiber;
  debugStack?: Error;
  owner?: Fiber;
}

interface VueComponent {
  type: { __file?: string };
  parent?: VueComponent;
}

interface Marked extends Element {
  __vueParentComponent?: VueComponent;
  __svelte_meta?: { loc?: Location };
}

const isOwn = (file: string | undefined): file is string =>
  !!file && !file.includes('node_modules');

async function placeOf(fiber: Fiber): Promise<Location | undefined> {
  const { _debugSource: source, _debugStack: error = fiber.debugStack } = fiber;
  if (source)
    return { file: source.fileName, line: source.lineNumber, column: source.columnNumber ?? 1 };
  // The first frame is React's own.
  return (await locate(framesIn(error?.stack ?? '').slice(1, 2)))[0];
}

/** Where a library's component has made the element, it is the JSX that asked for that component. */
async function inReact(element: Element, suffix: string): Promise<Origin | undefined> {
  const recorded = elementsRecorded();
  // The element keeps the fiber that it began with, which may be of the render before the last.
  const props = Reflect.get(element, `__reactProps$${suffix}`) as object;
  const first = Reflect.get(element, `__reactFiber$${suffix}`) as Fiber & { alternate?: Fiber };
  let fiber: Fiber | undefined = first.alternate?.memoizedProps === props ? first.alternate : first;
  for (; fiber; fiber = fiber._debugOwner ?? fiber.owner) {
    const found = fiber.memoizedProps && recorded.get(fiber.memoizedProps);
    if (found && !found.isInside) return found;
    const location = await placeOf(fiber);
    if (found) return location ? { moment: found.moment, location } : found;
    if (isOwn(location?.file)) return { location, isRecordable: !!fiber.memoizedProps };
  }
  return undefined;
}

function inVue({ __vueParentComponent: first }: Marked): Origin | undefined {
  for (let component = first; component; component = component.parent) {
    const file = component.type.__file;
    if (isOwn(file)) return { location: { file, line: 1, column: 1 } };
  }
  return undefined;
}

function inSvelte({ __svelte_meta: meta }: Marked): Origin | undefined {
  const place = meta?.loc;
  return isOwn(place?.file) ? { location: { ...place, column: place.column + 1 } } : undefined;
}

export async function originOf(picked: Element): Promise<Origin> {
  for (let element: Marked | null = picked; element; element = element.parentElement) {
    const suffix = Object.keys(element)
      .find((key) => key.startsWith('__reactFiber$'))
      ?.split('$')[1];
    const origin = suffix ? await inReact(element, suffix) : (inSvelte(element) ?? inVue(element));
    if (origin) return origin;
  }
  return {};
}
