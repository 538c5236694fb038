// What Next's compiler would make of an image or a font, without its server and with no download.
import fs from 'node:fs';
import path from 'node:path';
import { adopt } from '../../runtime/realm';
import { createRequire } from '../packages/packages';

type Size = { width?: number; height?: number };

export function imageOf(file: string, nextFolder: string): object {
  const library = createRequire(path.join(nextFolder, 'package.json'))(
    './dist/compiled/image-size',
  ) as ((bytes: Buffer) => Size) | { imageSize(bytes: Buffer): Size };
  const measure = typeof library === 'function' ? library : library.imageSize;
  const { width, height } = measure(fs.readFileSync(file));
  return adopt({ src: `/_next/static/media/${path.basename(file)}`, height, width });
}

/** Every name is a font's function. `next/font/local` has its own as the default export. */
export function fontLoader(name: string): (options?: { variable?: string }) => object {
  const family = name === 'default' ? 'local' : name.replaceAll('_', ' ');
  const slug = family.toLowerCase().replaceAll(' ', '_');
  return adopt(({ variable }: { variable?: string } = {}) =>
    adopt({
      className: `${slug}_className`,
      style: adopt({ fontFamily: `'${family}', '${family} Fallback'` }),
      ...(variable && { variable: `${slug}_variable` }),
    }),
  );
}
