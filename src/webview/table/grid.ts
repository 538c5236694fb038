import type { TableQuery } from '../../protocol/values';
import { element, setText } from '../element';
import { cursorAfter, type Cursor } from './grid-keys';
import { LongScroll } from './long-scroll';
import type { Row, RowPages } from './row-pages';

const ROW_HEIGHT = 22;
const MAX_CHARACTERS = 40;
/** Of the cells' padding and border, in pixels. */
const CELL_EDGES = 18;
const CURSOR_ID = 'grid-cursor';

/** The rows in view, under their headings. It has elements for those alone, and uses them again. */
export class Grid {
  readonly element: HTMLElement;
  readonly #heading = element('div', { class: 'row', role: 'row', 'aria-rowindex': '1' });
  readonly #body = element('div', { role: 'rowgroup' });
  readonly #scroll: LongScroll;
  readonly #size = new ResizeObserver(() => this.layOut());
  #widths: number[] = [];
  #cursor: Cursor = { row: -1, column: 1 };

  /** `onSort` gets a column of the value, or -1 for the indices. */
  constructor(
    private readonly pages: RowPages,
    private readonly onSort: (column: number) => void,
  ) {
    const content = element(
      'div',
      { class: 'rows', role: 'presentation' },
      this.#heading,
      this.#body,
    );
    this.#scroll = new LongScroll(content, () => this.#paint());
    this.element = this.#scroll.element;
    Object.assign(this.element, {
      role: 'grid',
      tabIndex: 0,
      ariaLabel: 'Rows. Enter sorts by a column.',
    });
    this.element.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    this.element.setAttribute('aria-activedescendant', CURSOR_ID);
    this.element.addEventListener('keydown', (event) => this.#onKey(event));
    this.element.addEventListener('click', (event) => this.#onClick(event));
    this.#size.observe(this.element);
  }

  setColumns(columns: readonly string[]): void {
    const names = ['#', ...columns];
    // Two more for the arrow of a sorted column.
    this.#widths = names.map((name) => name.length + 2);
    this.#cursor.column = Math.min(this.#cursor.column, columns.length);
    this.#heading.replaceChildren(
      ...names.map((name) => element('div', { role: 'columnheader', title: name }, name)),
    );
    this.#body.replaceChildren();
  }

  showSort(sort: TableQuery['sort']): void {
    for (const [at, heading] of [...this.#heading.children].entries()) {
      const direction = sort?.isDescending ? 'descending' : 'ascending';
      heading.ariaSort = sort?.column === at - 1 ? direction : null;
    }
  }

  /** Columns only ever widen, so that they do not jump about as rows go by. */
  fit(rows: readonly Row[]): void {
    this.#widths = this.#widths.map((width, at) => {
      const texts = rows.map((row) => (at === 0 ? String(row.index) : row.cells[at - 1]?.text));
      return Math.max(width, ...texts.map((text) => text?.length ?? 0));
    });
    for (const [at, heading] of [...this.#heading.children].entries()) {
      const type = at === 0 ? 'number' : rows[0]?.cells[at - 1]?.type;
      if (type && !heading.hasAttribute('data-type')) heading.setAttribute('data-type', type);
    }
  }

  toTop(): void {
    this.#cursor.row = Math.min(this.#cursor.row, 0);
    this.#scroll.moveTo(0);
  }

  layOut(): void {
    // A hidden panel has no size, which must not cost the table its place.
    if (this.#scroll.room === 0) return;
    const tracks = this.#widths.map(
      (width) => `calc(${Math.min(width, MAX_CHARACTERS)}ch + ${CELL_EDGES}px)`,
    );
    this.element.style.setProperty('--columns', tracks.join(' '));
    this.element.ariaRowCount = String(this.pages.total + 1);
    this.#cursor.row = Math.min(this.#cursor.row, this.pages.total - 1);
    this.#scroll.resize((this.pages.total + 1) * ROW_HEIGHT);
    this.#paint();
  }

  dispose(): void {
    this.#size.disconnect();
  }

  get #first(): number {
    return Math.floor(this.#scroll.offset / ROW_HEIGHT);
  }

  #paint(): void {
    const first = this.#first;
    const fitting = Math.ceil(this.#scroll.room / ROW_HEIGHT);
    const count = Math.max(0, Math.min(fitting, this.pages.total - first));
    const lines = this.#body.children;
    while (lines.length > count) this.#body.lastChild?.remove();
    while (lines.length < count) {
      const cells = this.#widths.map((_, at) =>
        element('div', { role: at ? 'gridcell' : 'rowheader' }),
      );
      this.#body.append(element('div', { class: 'row', role: 'row' }, ...cells));
    }
    for (const [at, line] of [...lines].entries()) this.#paintRow(line, first + at);
    this.#body.style.transform = `translateY(${-(this.#scroll.offset % ROW_HEIGHT)}px)`;
    this.element.querySelector(`#${CURSOR_ID}`)?.removeAttribute('id');
    this.#cursorCell()?.setAttribute('id', CURSOR_ID);
    this.pages.want(first, first + count - 1);
    this.element.ariaBusy = String(this.pages.isBusy);
  }

  #paintRow(line: Element, position: number): void {
    const row = this.pages.at(position);
    const cells = row ? [{ text: String(row.index), type: 'number' }, ...row.cells] : [];
    line.ariaRowIndex = String(position + 2);
    for (const [at, cell] of [...line.children].entries()) {
      const { text, type } = cells[at] ?? { text: '', type: 'missing' };
      setText(cell, text);
      cell.setAttribute('data-type', type);
      cell.setAttribute('title', text);
    }
  }

  #cursorCell(): Element | undefined {
    const { row, column } = this.#cursor;
    return (row < 0 ? this.#heading : this.#body.children[row - this.#first])?.children[column];
  }

  #onClick({ target }: MouseEvent): void {
    const line = target instanceof Element && target.parentElement;
    if (!line || line.role !== 'row') return;
    const column = [...line.children].indexOf(target);
    this.#cursor = { row: Number(line.ariaRowIndex) - 2, column };
    if (line === this.#heading) this.onSort(column - 1);
    else this.#paint();
  }

  #onKey(event: KeyboardEvent): void {
    const { room, offset } = this.#scroll;
    const last = { row: this.pages.total - 1, column: this.#widths.length - 1 };
    const next = cursorAfter(
      event,
      this.#cursor,
      last,
      Math.max(1, Math.floor(room / ROW_HEIGHT) - 1),
    );
    const isSort =
      ['Enter', ' '].includes(event.key) && !(event.altKey || event.ctrlKey || event.metaKey);
    if (!next && !isSort) return;
    event.preventDefault();
    // VS Code would also run whatever the key is bound to.
    event.stopPropagation();
    if (!next) return this.onSort(this.#cursor.column - 1);
    this.#cursor = next;
    const top = next.row * ROW_HEIGHT;
    this.#scroll.moveTo(Math.min(top, Math.max(offset, top + 2 * ROW_HEIGHT - room)));
    this.#paint();
    this.#revealColumn();
  }

  #revealColumn(): void {
    const heading = this.#heading.children[this.#cursor.column];
    if (!(heading instanceof HTMLElement)) return;
    const { scrollLeft, clientWidth } = this.element;
    const least = heading.offsetLeft + heading.offsetWidth - clientWidth;
    this.element.scrollLeft = Math.min(heading.offsetLeft, Math.max(scrollLeft, least));
  }
}
