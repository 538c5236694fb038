// What the extension and the picture panel's page say to each other.
import type { Picture, TablePage, TableQuery } from './values';

export type ToPage =
  /** `subject` is the same for as long as the panel follows one value. */
  | { type: 'picture'; subject: number; picture: Picture }
  /** `warning` says that the value is stale or gone. */
  | { type: 'heading'; subject: number; name: string; place: string; warning?: string }
  | { type: 'rows'; request: number; page: TablePage }
  | { type: 'refusal'; request: number; message: string };

export type FromPage =
  | { type: 'ready' }
  | { type: 'rows'; request: number; start: number; count: number; query: TableQuery }
  | { type: 'export'; query: TableQuery };
