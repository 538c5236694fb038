// The package has no types. This is the part of it that Gloss uses.
declare module 'd3-flame-graph' {
  interface Drawn<Frame> {
    data: Frame;
  }

  interface Chart<Frame> {
    (selection: unknown): void;
    width(pixels: number): this;
    cellHeight(pixels: number): this;
    minFrameSize(pixels: number): this;
    transitionDuration(milliseconds: number): this;
    inverted(isDownwards: boolean): this;
    resetHeightOnZoom(resets: boolean): this;
    getName(name: (drawn: Drawn<Frame>) => string): this;
    label(label: (drawn: Drawn<Frame>) => string): this;
    color(colour: (drawn: Drawn<Frame>) => string): this;
    onClick(listener: (drawn: Drawn<Frame>) => void): this;
    update(): this;
  }

  export default function flamegraph<Frame>(): Chart<Frame>;
}
