import type { Linked } from '../protocol/served';

export interface Socket {
  send(text: string): void;
}

/** What the dev server's side writes around the page's bundle. */
export interface Wiring {
  /** Tells one `gloss dev` from another, and lets the page in. */
  token: string;
  /** The address of Gloss's own socket, where the dev server's cannot carry its messages. */
  address?: string;
  /** Under Vite. */
  load?(url: string): Promise<Linked>;
  hot?(): Promise<{
    send(event: string, data: unknown): void;
    on(event: string, listener: (data: string) => void): void;
  }>;
}

declare const GLOSS_WIRING: Wiring;

export const wiring = GLOSS_WIRING;
