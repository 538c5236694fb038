import { element } from './element';
import type { Complain, View } from './view';

export function imageView(
  { mime, base64 }: { mime: string; base64: string },
  complain: Complain,
): View {
  const image = element('img', {
    src: `data:${mime};base64,${base64}`,
    alt: 'The value as an image',
  });
  const caption = element('figcaption');
  image.addEventListener('load', () => {
    caption.textContent = `${image.naturalWidth} × ${image.naturalHeight}, ${mime}`;
  });
  image.addEventListener('error', () => {
    if (image.isConnected)
      complain(`The bytes start as ${mime} does, but are cut short or damaged.`);
    image.remove();
  });
  return { element: element('figure', { class: 'scrolls sheet', tabindex: '0' }, image, caption) };
}
