// Stand-ins for what only a bundler can import.
import fs from 'node:fs';
import path from 'node:path';
import { ASSET, STYLESHEET } from '../../protocol/assets';
import type { Place } from '../../protocol/places';
import type { Resolution } from '../../protocol/worker-messages';
import { currentPlace } from '../../runtime/code/call-sites';
import { currentOwner, type Execution } from '../../runtime/code/ownership';
import { adopt } from '../../runtime/realm';
import { remark } from '../../runtime/sites';
import { fontLoader, imageOf } from './next-stand-ins';

/** Where the note about a stand-in goes. */
export interface Origin {
  place: Place | undefined;
  owner: Execution | undefined;
}

export const here = (): Origin => ({ place: currentPlace(), owner: currentOwner() });

export const isAsset = (specifier: string): boolean => ASSET.test(specifier);

const fonts = (): object =>
  new Proxy(adopt({ __esModule: true }), {
    get: (target, key) =>
      typeof key === 'string' && /^([A-Z]|default$)/.test(key)
        ? fontLoader(key)
        : Reflect.get(target, key),
  });

/** Like a CSS module, whose every class is named as it is written. */
const classNames = (): object =>
  new Proxy(adopt({}), {
    get: (target, key) =>
      typeof key === 'symbol' || key in target || /^(then|toJSON|__esModule)$/.test(key)
        ? Reflect.get(target, key)
        : key,
  });

type Asset = Omit<Resolution & { kind: 'asset' }, 'kind'>;

/** The value, and what the line says of it. */
function make({ file, query, standIn }: Asset): [unknown, string?] {
  const name = path.basename(file);
  switch (standIn?.of) {
    case 'nothing':
      return [adopt({})];
    case 'font':
      return [fonts(), 'No font is downloaded: its class names are stand-ins'];
    case 'image':
      return [imageOf(file, standIn.next), `${name} is not served here: its src is a stand-in`];
    default:
      if (query === 'raw') return [fs.readFileSync(file, 'utf8')];
      return STYLESHEET.test(file) && query === undefined
        ? [classNames(), `${name} is not code: class names stand for themselves`]
        : [file, `${name} is not code: its path stands in for it`];
  }
}

export function standInFor(asset: Asset, { place, owner }: Origin): unknown {
  const [value, note] = make(asset);
  if (place && note) remark(owner, note, place);
  return value;
}
