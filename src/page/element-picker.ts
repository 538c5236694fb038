// Has the user click an element. The page's own listeners hear nothing of that.
import type { Picked } from '../protocol/recording';
import { originOf } from './element-origins';

const POINTER_EVENTS = ['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'click', 'dblclick'];
const FRAME_STYLE =
  'position:fixed;z-index:2147483647;pointer-events:none;box-sizing:border-box;border:2px solid #3794ff;background:#3794ff33;display:none';

const elementOf = (event: Event): Element | undefined =>
  event.composedPath().find((each) => each instanceof Element);

export class ElementPicker {
  private outcome: Picked = { isDone: true, isCancelled: true };
  private picking: AbortController | undefined;

  act(action: 'begin' | 'ask' | 'cancel'): Picked {
    if (action !== 'ask') this.cancel();
    if (action === 'begin') this.begin();
    return this.outcome;
  }

  private cancel(): void {
    this.picking?.abort();
    this.outcome = { isDone: true, isCancelled: true };
  }

  private begin(): void {
    const picking = (this.picking = new AbortController());
    const options = { capture: true, signal: picking.signal };
    const frame = document.documentElement.appendChild(document.createElement('div'));
    frame.style.cssText = FRAME_STYLE;
    picking.signal.addEventListener('abort', () => frame.remove());
    this.outcome = { isDone: false };

    const outline = (event: Event): void => {
      const { left, top, width, height } = elementOf(event)?.getBoundingClientRect() ?? {};
      for (const [name, pixels] of Object.entries({ left, top, width, height }))
        frame.style.setProperty(name, `${pixels ?? 0}px`);
      frame.style.display = 'block';
    };
    let pressed: Element | undefined;
    const take = (event: Event): void => {
      event.preventDefault();
      event.stopImmediatePropagation();
      pressed ??= elementOf(event);
      // A disabled control gets no click.
      const isLast = event.type === (pressed?.closest(':disabled') ? 'pointerup' : 'click');
      if (!isLast || !pressed) return;
      picking.abort();
      void originOf(pressed)
        .catch(() => ({}))
        .then((origin) => this.picking === picking && (this.outcome = { ...origin, isDone: true }));
    };
    addEventListener('pointermove', outline, options);
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.cancel(), options);
    for (const type of POINTER_EVENTS) addEventListener(type, take, options);
  }
}
