/** An offset in a chunk's code without its marks. */
export interface Place {
  chunk: number;
  offset: number;
  /** The offset is in the chunk's source instead. */
  isInSource?: true;
  /** A function starts here, at a bracket that a source map may not have: what follows it counts. */
  isFunction?: true;
}

export interface Location {
  file: string;
  line: number;
  column: number;
}
