import { SERVED_GLOBAL } from './served';

/**
 * The page's bundle as a dev server serves it. `wiring` is code. It does nothing in a worker, nor a
 * second time, and a failure of it leaves the page to run without Gloss.
 */
export const pageScript = (bundle: string, wiring: string): string =>
  `if(typeof document=="object"&&!globalThis.${SERVED_GLOBAL})try{(function(GLOSS_WIRING){${bundle}\n})(${wiring})}catch{}\n`;
