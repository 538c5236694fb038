// Stand-ins for what only a bundler can import.
import fs from 'node:fs';
import path from 'node:path';
import type { Place } from '../../protocol/worker-messages';
import type { Execution } from '../ownership';
import { adopt } from '../realm';
import { reportSoon, siteAt } from '../sites';

/** Where the note about a stand-in goes. */
export interface Origin {
  place: Place | undefined;
  owner: Execution | undefined;
}

const STYLESHEET = /\.(css|s[ac]ss|less|styl|pcss)$/i;

/** Like a CSS module, whose every class is named as it is written. */
const classNames = (): object =>
  new Proxy(adopt({}), {
    get: (target, key) =>
      typeof key === 'symbol' || key in target || /^(then|toJSON|__esModule)$/.test(key)
        ? Reflect.get(target, key)
        : key,
  });

export function standInFor(
  file: string,
  query: string | undefined,
  { place, owner }: Origin,
): unknown {
  if (query === 'raw') return fs.readFileSync(file, 'utf8');
  const isStylesheet = STYLESHEET.test(file) && query === undefined;
  if (place) {
    const site = siteAt('info', owner, place);
    const standIn = isStylesheet ? 'class names stand for themselves' : 'its path stands in for it';
    site.add(`${path.basename(file)} is not code: ${standIn}`);
    reportSoon(site);
  }
  return isStylesheet ? classNames() : file;
}
