import highlighter from 'highlight.js/lib/core';
import typescript from 'highlight.js/lib/languages/typescript';
import type { SlideBlock, SlideResult } from '../../protocol/picture-messages';
import type { TablePage } from '../../protocol/values';
import { element } from '../element';
import { htmlOf } from '../markup/markdown-view';
import { sanitize } from '../markup/sanitize';
import type { View } from '../view';
import { viewOf } from '../view-of';

highlighter.registerLanguage('typescript', typescript);

const SIGNS = { value: '⇒', log: '›', error: '✗', info: '•' };

const nodesOf = (html: string): Node[] => [
  ...((sanitize(html) as Element).querySelector('body')?.childNodes ?? []),
];

/** A slide has no room for a grid that scrolls. */
function shortTable(columns: readonly string[], { rows, total }: TablePage): HTMLElement {
  const lines = rows.map(({ cells }) =>
    element('tr', {}, ...cells.map(({ text, type }) => element('td', { class: type }, text))),
  );
  const rest =
    total > rows.length
      ? [element('caption', {}, `and ${(total - rows.length).toLocaleString('en')} more rows`)]
      : [];
  return element(
    'table',
    {},
    ...rest,
    element('tr', {}, ...columns.map((name) => element('th', {}, name))),
    ...lines,
  );
}

function resultView({ notes, picture, rows }: SlideResult): View {
  const lines = notes.map(({ kind, text, isStale }) =>
    element('div', { class: `note ${isStale ? 'stale' : kind}` }, `${SIGNS[kind]} ${text}`),
  );
  const problem = element('div', { class: 'note error' });
  const whole = element('div', { class: 'result', role: 'status' }, ...lines, problem);
  if (picture?.kind === 'table' && rows) whole.append(shortTable(picture.columns, rows));
  if (!picture || picture.kind === 'table') return { element: whole };
  const view = viewOf(picture, (text) => (problem.textContent = text));
  whole.append(element('div', { class: `drawing ${picture.kind}-drawing` }, view.element));
  return { element: whole, dispose: () => view.dispose?.() };
}

export function blockView(block: SlideBlock): View {
  if ('markdown' in block)
    return { element: element('div', {}, ...nodesOf(htmlOf(block.markdown))) };
  const { code, isScript, result } = block;
  const coloured = isScript
    ? nodesOf(`<pre>${highlighter.highlight(code, { language: 'typescript' }).value}</pre>`)
    : [element('pre', {}, code)];
  // Its longest line sets the size of its letters.
  const columns = code.split('\n').reduce((most, { length }) => Math.max(most, length), 1);
  const below = result && resultView(result);
  return {
    element: element('div', { style: `--columns: ${columns}` }, ...coloured, below?.element ?? ''),
    dispose: below?.dispose,
  };
}
