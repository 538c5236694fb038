import { TESTS } from '../../engine/api/capabilities';
import type { MarginNote, NoteDetail } from '../../engine/api/host-types';
import { isPackageName } from '../install/package-name';
import type { NoteAddress } from '../repls/repls';
import { type Block, commandLink, fenced, literal } from '../text/markdown';
import { offerTitles } from '../text/offer-titles';
import { oneLine } from '../text/plain-text';
import { variableFixTitle } from '../text/variable-title';
import { errorBlocks } from './error-blocks';

export interface NoteView {
  note: MarginNote;
  address: NoteAddress;
  detail: NoteDetail | undefined;
  canInsert: boolean;
  isLive: boolean;
  isFromApplication?: boolean;
  /** Whether other notes stand in the same hover. */
  isOneOfSeveral: boolean;
  labelOf: (file: string) => string;
}

const titles: Record<MarginNote['kind'], string> = {
  value: 'Value',
  log: 'Log',
  error: 'Error',
  info: 'Gloss',
};

const ages: Record<NoteDetail['age'], string> = {
  recorded: 'As it was when it ran',
  current: 'As it is now',
  changed: 'As it is now: changed since its note',
};

const pictures: Record<NonNullable<NoteDetail['picture']>, string> = {
  table: 'table',
  chart: 'chart',
  svg: 'SVG',
  html: 'HTML',
  image: 'image',
  markdown: 'Markdown',
};

/** A note's hover. The links come first, where a long value cannot push them out of sight. */
export function noteBlocks(view: NoteView): Block[] {
  const heading = [
    ...(view.isOneOfSeveral ? [`**${view.note.verdict ? 'Test' : titles[view.note.kind]}**`] : []),
    ...(view.note.moment === undefined
      ? []
      : [commandLink('Go to this moment', 'gloss.goToMoment', view.address)]),
    ...actionsOf(view),
    ...factsOf(view).map((fact) => `*${fact}*`),
  ];
  const blocks = heading.length > 0 ? [{ markdown: heading.join(' · '), hasLinks: true }] : [];
  return [...blocks, ...historyOf(view), ...bodyOf(view)];
}

/** How a note came about. The reason holds the program's names, so it gets no links. */
function historyOf({ note, address, detail, isLive, isFromApplication }: NoteView): Block[] {
  const blocks: Block[] = detail?.reason ? [{ markdown: literal(detail.reason) }] : [];
  if (isFromApplication) blocks.push({ markdown: `*From* ${literal(note.target)}` });
  const [test, another] = detail?.tests ?? [];
  if (test?.name && !another) blocks.push({ markdown: `*In the test* ${literal(test.name)}` });
  if (!note.isReplayed) return blocks;
  const meaning = '↻ Replayed: it got the time, random number or response of an earlier run.';
  const forget = commandLink('Forget the record', 'gloss.forgetRecord', address);
  return [...blocks, { markdown: isLive ? `${meaning} ${forget}` : meaning, hasLinks: true }];
}

/** The ways into a value. `target` is what the commands are to find it by. */
export function valueLinks(
  target: object,
  { picture, isFunction }: Pick<NoteDetail, 'picture' | 'isFunction'>,
): string[] {
  return [
    commandLink('Inspect', 'gloss.inspect', target),
    commandLink('Search', 'gloss.search', target),
    ...(isFunction ? [] : [commandLink('Compare', 'gloss.compareValue', target)]),
    ...(picture ? [commandLink(`Show ${pictures[picture]}`, 'gloss.showPicture', target)] : []),
    ...(isFunction ? [commandLink('Go to definition', 'gloss.goToFunction', target)] : []),
  ];
}

function actionsOf({ note, address, canInsert, detail, isFromApplication }: NoteView): string[] {
  if (note.offer) return [commandLink(offerTitles[note.offer.kind], 'gloss.acceptOffer', address)];
  if (note.kind === 'info') return [];
  const copy = commandLink('Copy', 'gloss.copyNote', address);
  const missing = note.error?.missingPackage;
  if (missing && isPackageName(missing)) {
    return [commandLink(`Install ${missing}`, 'gloss.installPackage', address), copy];
  }
  const variable = note.error?.missingVariable;
  if (variable)
    return [commandLink(variableFixTitle(variable), 'gloss.setVariable', address), copy];
  return [
    ...(note.error?.comparison ? [commandLink('Show diff', 'gloss.showComparison', address)] : []),
    copy,
    ...(note.kind === 'error'
      ? []
      : [commandLink('Copy as JSON', 'gloss.copyNoteAsJson', address)]),
    ...(canInsert ? [commandLink('Insert as comment', 'gloss.insertNote', address)] : []),
    ...(note.kind === 'value' &&
    note.target !== TESTS &&
    !isFromApplication &&
    canInsert &&
    note.count === 1 &&
    !detail?.isFunction
      ? [commandLink('Edit value', 'gloss.editValue', address)]
      : []),
    ...((detail && detail.age !== 'recorded') || detail?.picture
      ? valueLinks(address, detail)
      : isFromApplication && detail?.isObject
        ? [commandLink('Inspect as it is now', 'gloss.inspect', address)]
        : []),
  ];
}

function factsOf({ note, detail, isLive }: NoteView): string[] {
  const facts: string[] = [];
  if (note.isDoubted) facts.push('May differ from a fresh run');
  else if (note.stale)
    facts.push(isLive ? 'Stale: from before an edit' : 'Stale: evaluate it again');
  if (detail && (note.kind === 'value' || note.kind === 'log')) facts.push(ages[detail.age]);
  if (note.count > 1) facts.push(`Reached ${note.count} times`);
  return facts;
}

function bodyOf({ note, address, detail, labelOf }: NoteView): Block[] {
  if (note.error) return errorBlocks(note.error, address, labelOf);
  const language = note.kind === 'value' ? 'javascript' : 'plaintext';
  const text = detail?.text ?? note.text;
  const { hits = [], tests = [] } = detail ?? {};
  if (tests.length > 1) return [{ markdown: fenced(testList(tests, note.count), language) }];
  if (hits.length === 0) return [{ markdown: fenced(text, language) }];
  const saysMore = text !== note.text && !hits.some((hit) => hit.text === text);
  const parts = saysMore ? [text, hitList(hits)] : [hitList(hits)];
  return parts.map((part) => ({ markdown: fenced(part, language) }));
}

function testList(tests: NonNullable<NoteDetail['tests']>, total: number): string {
  const rest = tests.reduce((left, { count }) => left - count, total);
  const rows = tests.map(({ name = 'Outside any test', count, text }) => {
    return `// ${oneLine(name)}${count > 1 ? ` (×${count})` : ''}\n${text}`;
  });
  return [...rows, ...(rest > 0 ? [`// … ${rest} more, in other tests`] : [])].join('\n');
}

function hitList(hits: NonNullable<NoteDetail['hits']>): string {
  const width = `#${hits.at(-1)?.index}  `.length;
  return hits
    .flatMap(({ index, text }, position) => {
      const skipped = index - (hits[position - 1]?.index ?? 0) - 1;
      const row = `#${index}`.padEnd(width) + text.replaceAll('\n', `\n${' '.repeat(width)}`);
      return skipped > 0 ? [`… ${skipped} more`, row] : [row];
    })
    .join('\n');
}
