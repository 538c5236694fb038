// What the extension and the picture panel's page say to each other.
import type { Picture, TablePage, TableQuery } from './values';

/** What a fence gave: its notes, and the picture of its last value, with a table's first rows. */
export interface SlideResult {
  notes: { kind: 'value' | 'log' | 'error' | 'info'; text: string; isStale: boolean }[];
  picture?: Picture;
  rows?: TablePage;
}

export type SlideBlock =
  { markdown: string } | { code: string; isScript: boolean; result?: SlideResult };

export interface ShownSlide {
  /** Those of the steps so far. */
  blocks: SlideBlock[];
  /** From 1. */
  number: number;
  count: number;
  /** From 0 to 1, by steps. */
  progress: number;
  isRunning: boolean;
}

export type SlideAction = 'next' | 'previous' | 'first' | 'last' | 'run' | { jump: number };

/** A function in a profile. Its `total` counts a time once, however deep it was in itself. */
export interface ProfiledFunction {
  name: string;
  /** `file:line`, or empty for one that has no source to open. */
  place: string;
  isOwn: boolean;
  /** In milliseconds. */
  self: number;
  total: number;
}

/** `of` is its function's index. */
export interface FlameFrame {
  of: number;
  value: number;
  children: FlameFrame[];
}

export interface ShownProfile {
  title: string;
  /** The first stands for the whole run. */
  functions: ProfiledFunction[];
  root: FlameFrame;
}

export type ToPage =
  /** `subject` is the same for as long as the panel follows one value, or shows one file's slides. */
  | { type: 'picture'; subject: number; picture: Picture }
  /** `warning` says that the value is stale or gone. */
  | { type: 'heading'; subject: number; name: string; place: string; warning?: string }
  | { type: 'slide'; subject: number; slide: ShownSlide }
  | { type: 'profile'; subject: number; profile: ShownProfile }
  | { type: 'rows'; request: number; page: TablePage }
  | { type: 'refusal'; request: number; message: string };

export type FromPage =
  | { type: 'ready' }
  | { type: 'rows'; request: number; start: number; count: number; query: TableQuery }
  | { type: 'export'; query: TableQuery }
  | { type: 'slide'; action: SlideAction }
  | { type: 'goToFunction'; index: number }
  | { type: 'openProfileFile' };
