import { element } from '../element';

/** Browsers cap an element's height: Firefox at about 17 million pixels, and less when zoomed. */
const MAX_HEIGHT = 4_000_000;

/**
 * Scrolls through content of any height. The content sticks in place and is painted from `offset`;
 * past the cap, a pixel of the scroll bar's range stands for several of the content.
 */
export class LongScroll {
  readonly element: HTMLElement;
  offset = 0;
  readonly #spacer: HTMLElement;
  #height = 0;
  #placedAt = 0;

  constructor(
    private readonly content: HTMLElement,
    onScroll: () => void,
  ) {
    this.#spacer = element('div', { class: 'spacer', role: 'presentation' }, content);
    this.element = element('div', { class: 'long-scroll' }, this.#spacer);
    this.element.addEventListener('scroll', () => {
      const { scrollTop, clientHeight } = this.element;
      // Where `moveTo` put the bar, the offset is more exact than the bar can tell.
      if (scrollTop === this.#placedAt || clientHeight === 0) return;
      this.#placedAt = scrollTop;
      const isAtEnd = scrollTop >= this.#barRange - 1;
      this.offset = isAtEnd ? this.#range : Math.max(0, Math.round(scrollTop * this.#scale));
      onScroll();
    });
    const onWheel = (event: WheelEvent): void => {
      // Left to the browser, one notch would leap over rows.
      if (this.#scale === 1 || event.shiftKey || event.ctrlKey) return;
      event.preventDefault();
      this.element.scrollLeft += event.deltaX;
      this.moveTo(this.offset + event.deltaY);
      onScroll();
    };
    this.element.addEventListener('wheel', onWheel, { passive: false });
  }

  get room(): number {
    return this.element.clientHeight;
  }

  resize(height: number): void {
    this.#height = height;
    this.#spacer.style.height = `${Math.min(height, MAX_HEIGHT)}px`;
    this.content.style.height = `${Math.min(height, this.room)}px`;
    this.moveTo(this.offset);
  }

  moveTo(offset: number): void {
    this.offset = Math.max(0, Math.min(Math.round(offset), this.#range));
    this.element.scrollTop = this.offset / this.#scale;
    this.#placedAt = this.element.scrollTop;
  }

  get #range(): number {
    return Math.max(0, this.#height - this.room);
  }

  get #barRange(): number {
    return Math.max(0, Math.min(this.#height, MAX_HEIGHT) - this.room);
  }

  get #scale(): number {
    return this.#height > MAX_HEIGHT ? this.#range / this.#barRange : 1;
  }
}
