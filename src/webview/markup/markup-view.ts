import { element } from '../element';
import type { View } from '../view';
import { sanitize } from './sanitize';

const BASE_STYLE = `
  body { margin: 0; }
  a[href] { color: var(--vscode-textLink-foreground); }
  img, svg { max-width: 100%; }
  code, pre { font-family: var(--vscode-editor-font-family); }`;

const STYLES = {
  html: '',
  svg: 'body { fill: currentColor; } body > svg[viewBox] { height: auto; }',
  markdown: `
    body { max-width: 52rem; line-height: 1.55; }
    body > :first-child { margin-top: 0; }
    h1, h2 { padding-bottom: 0.2em; border-bottom: 1px solid var(--rule); font-weight: 600; }
    code, pre { border-radius: 3px; background: var(--vscode-textCodeBlock-background); }
    code { padding: 1px 4px; }
    pre { padding: 10px 12px; overflow: auto; }
    pre code { padding: 0; background: none; }
    blockquote { margin-left: 0; padding-left: 12px; border-left: 3px solid var(--rule); }
    table { border-collapse: collapse; }
    th, td { padding: 3px 10px; border: 1px solid var(--rule); }`,
};

/**
 * The shadow root keeps a value's selectors in. They can still reach its host, with `:host`, so the
 * element around that contains the painting, which holds even what has a fixed position.
 */
export function markupView(markup: string, kind: keyof typeof STYLES): View {
  const host = element('div');
  host
    .attachShadow({ mode: 'open' })
    .append(element('style', {}, BASE_STYLE, STYLES[kind]), sanitize(markup));
  const classes = kind === 'markdown' ? 'markup scrolls' : 'markup scrolls sheet';
  return { element: element('div', { class: classes, tabindex: '0' }, host) };
}
