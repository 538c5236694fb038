import type { Picture, TableQuery } from '../../protocol/values';
import { element, setText } from '../element';
import { askExport } from '../host';
import type { Complain, View } from '../view';
import { Grid } from './grid';
import { RowPages, type Row } from './row-pages';

const TYPING_MS = 150;

/** A grid, with its filter, its count and its export. The worker sorts and filters. */
export class TableView implements View {
  readonly element: HTMLElement;
  readonly #filter = element('input', {
    type: 'text',
    placeholder: 'Filter',
    'aria-label': 'Filter rows',
  });
  readonly #count = element('span', { class: 'count', role: 'status' });
  readonly #pages: RowPages;
  readonly #grid: Grid;
  #columns: readonly string[];
  #rowCount: number;
  #typing: number | undefined;

  constructor({ columns, rowCount }: Extract<Picture, { kind: 'table' }>, complain: Complain) {
    this.#columns = columns;
    this.#rowCount = rowCount;
    this.#pages = new RowPages(rowCount, (rows) => this.#onPage(rows), complain);
    this.#grid = new Grid(this.#pages, (column) => this.#sortBy(column));
    this.#grid.setColumns(columns);
    const save = element('button', { type: 'button' }, 'Export CSV');
    save.addEventListener('click', () => askExport(this.#pages.query));
    this.#filter.addEventListener('input', () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#ask({ filter: this.#filter.value }), TYPING_MS);
    });
    this.#filter.addEventListener('keydown', ({ key }) => {
      if (key === 'ArrowDown') this.#grid.element.focus();
    });
    const tools = element('div', { class: 'tools' }, this.#filter, this.#count, save);
    this.element = element('div', { class: 'table' }, tools, this.#grid.element);
  }

  update(picture: Picture): boolean {
    if (picture.kind !== 'table') return false;
    this.#rowCount = picture.rowCount;
    if (JSON.stringify(picture.columns) !== JSON.stringify(this.#columns)) {
      this.#changeColumns(picture.columns);
    }
    this.#pages.expire();
    this.#grid.layOut();
    return true;
  }

  dispose(): void {
    clearTimeout(this.#typing);
    this.#pages.dispose();
    this.#grid.dispose();
  }

  /** The sort stays with its column's name. */
  #changeColumns(columns: readonly string[]): void {
    const { sort, filter } = this.#pages.query;
    const column = sort ? columns.indexOf(this.#columns[sort.column]!) : -1;
    this.#pages.query = { filter, sort: sort && column >= 0 ? { ...sort, column } : undefined };
    this.#columns = columns;
    this.#grid.setColumns(columns);
    this.#grid.showSort(this.#pages.query.sort);
  }

  /** Ascending, then descending, then as in the value. */
  #sortBy(column: number): void {
    const { sort } = this.#pages.query;
    const isAgain = sort?.column === column;
    const isOff = column < 0 || (isAgain && sort.isDescending);
    this.#ask({ sort: isOff ? undefined : { column, isDescending: isAgain } });
  }

  #ask(change: TableQuery): void {
    this.#pages.query = { ...this.#pages.query, ...change };
    this.#pages.expire();
    this.#grid.showSort(this.#pages.query.sort);
    this.#grid.toTop();
    this.#grid.layOut();
  }

  #onPage(rows: readonly Row[]): void {
    const { total, query } = this.#pages;
    const all = `${this.#rowCount.toLocaleString('en')} ${this.#rowCount === 1 ? 'row' : 'rows'}`;
    setText(this.#count, query.filter ? `${total.toLocaleString('en')} of ${all}` : all);
    this.#grid.fit(rows);
    this.#grid.layOut();
  }
}
