import type { Picture } from '../protocol/values';

/** What shows a picture. */
export interface View {
  readonly element: HTMLElement;
  /** Takes the value's next picture in place of this one, if it can. */
  update?(picture: Picture): boolean;
  dispose?(): void;
}

/** Says why a picture is not whole. An empty text takes that back. */
export type Complain = (problem: string) => void;
