import type { TablePage, TableQuery } from '../../protocol/values';
import { askRows } from '../host';
import type { Complain } from '../view';

export type Row = TablePage['rows'][number];

const PAGE_ROWS = 100;
const KEPT_PAGES = 50;

/** The rows near those in view. One request is out at a time, so a fast scroll queues none. */
export class RowPages {
  query: TableQuery = {};
  readonly #pages = new Map<number, { rows: Row[]; edition: number }>();
  #wanted: number[] = [];
  #edition = 0;
  #failedEdition: number | undefined;
  #isAsking = false;
  #isDisposed = false;

  constructor(
    public total: number,
    private readonly onPage: (rows: readonly Row[]) => void,
    private readonly complain: Complain,
  ) {}

  get isBusy(): boolean {
    return this.#isAsking;
  }

  at(position: number): Row | undefined {
    return this.#pages.get(Math.floor(position / PAGE_ROWS))?.rows[position % PAGE_ROWS];
  }

  want(first: number, last: number): void {
    const [from, to] = [Math.floor(first / PAGE_ROWS), Math.floor(last / PAGE_ROWS)];
    this.#wanted = Array.from({ length: Math.max(1, to - from + 1) }, (_, at) => from + at);
    void this.#fetch();
  }

  /** The rows in view stay until their successors come, so that the table does not flicker. */
  expire(): void {
    this.#edition++;
    for (const page of this.#pages.keys()) {
      if (!this.#wanted.includes(page)) this.#pages.delete(page);
    }
  }

  dispose(): void {
    this.#isDisposed = true;
  }

  async #fetch(): Promise<void> {
    const edition = this.#edition;
    const page = this.#wanted.find((each) => this.#pages.get(each)?.edition !== edition);
    if (page === undefined || this.#isAsking || this.#failedEdition === edition) return;
    this.#isAsking = true;
    const reply = await askRows(page * PAGE_ROWS, PAGE_ROWS, this.query).catch(
      (error: Error) => error,
    );
    this.#isAsking = false;
    if (this.#isDisposed) return;
    if (edition !== this.#edition) return this.#fetch();
    if (reply instanceof Error) {
      this.#failedEdition = edition;
      this.complain(reply.message);
      return this.onPage([]);
    }
    this.complain('');
    this.total = reply.total;
    this.#pages.set(page, { rows: reply.rows, edition });
    if (this.#pages.size > KEPT_PAGES) this.#pages.delete(this.#pages.keys().next().value!);
    this.onPage(reply.rows);
  }
}
