import type { FromPage, ToPage } from '../../protocol/picture-messages';

/** The panel, as what it shows sees it. */
export interface Viewer {
  isWatching(): boolean;
  post(message: ToPage): void;
}

/** What the panel shows: a value, or slides. */
export interface Subject {
  /** Sends the page what has changed. With `isNewPage`, the page knows nothing. */
  request(isNewPage?: boolean): void;
  receive(message: FromPage): Promise<void>;
  dispose(): void;
}
