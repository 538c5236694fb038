// Shows a slide, and takes the presenter's keys and clicks.
import type { ShownSlide, SlideAction } from '../../protocol/picture-messages';
import { element, setText } from '../element';
import { askSlide } from '../host';
import type { View } from '../view';
import { blockView } from './block-view';

const ACTIONS = new Map<string, SlideAction>([
  ...['ArrowRight', 'PageDown', ' ', 'n'].map((key) => [key, 'next'] as const),
  ...['ArrowLeft', 'PageUp', 'p'].map((key) => [key, 'previous'] as const),
  ['Home', 'first'],
  ['End', 'last'],
  ['r', 'run'],
]);
const KEYS = '← → move · Home, End · number and Enter jump · R run · B blank';

function buttonFor(action: SlideAction, text: string, label: string): HTMLButtonElement {
  const button = element('button', { title: label, 'aria-label': label }, text);
  // With the focus on it, Space would act twice.
  button.addEventListener('mousedown', (event) => event.preventDefault());
  button.addEventListener('click', () => askSlide(action));
  return button;
}

export class Deck {
  readonly #run = buttonFor('run', '▶ Run', 'Run this slide’s code');
  readonly #previous = buttonFor('previous', '‹', 'Previous');
  readonly #next = buttonFor('next', '›', 'Next');
  readonly #slide = element('article');
  readonly #hint = element('span', { class: 'hint' }, KEYS);
  readonly #number = element('span', { class: 'slide-number', role: 'status' });
  readonly #progress = element('progress', { 'aria-label': 'Progress' });
  readonly #element = element(
    'section',
    { class: 'deck', tabindex: '-1' },
    this.#slide,
    element('footer', {}, this.#hint, this.#run, this.#previous, this.#number, this.#next),
    this.#progress,
  );
  readonly #onKey = (event: KeyboardEvent): void => this.#press(event);
  /** A block that is as it was stays, so that a chart is not drawn again at each step. */
  #views: { json: string; view: View }[] = [];
  #digits = '';
  #isRunning = false;

  constructor() {
    document.body.append(this.#element);
    window.addEventListener('keydown', this.#onKey);
  }

  show({ blocks, number, count, progress, isRunning }: ShownSlide): void {
    const old = this.#views;
    this.#views = blocks.map((block, at) => {
      const json = JSON.stringify(block);
      return old[at]?.json === json ? old[at] : { json, view: blockView(block) };
    });
    for (const each of old) if (!this.#views.includes(each)) each.view.dispose?.();
    if (old.length !== blocks.length || this.#views.some((each, at) => each !== old[at])) {
      this.#slide.replaceChildren(...this.#views.map(({ view }) => view.element));
      const isSameSlide = this.#number.textContent === `${number} / ${count}`;
      if (!isSameSlide) this.#slide.scrollTo(0, 0);
      else if (blocks.length > old.length)
        this.#slide.lastElementChild?.scrollIntoView({ block: 'nearest' });
    }
    setText(this.#number, `${number} / ${count}`);
    this.#progress.value = progress;
    this.#run.hidden = !blocks.some((block) => 'code' in block && block.isScript);
    this.#next.disabled = progress === 1;
    this.#isRunning = isRunning;
    this.#showHint();
  }

  dispose(): void {
    window.removeEventListener('keydown', this.#onKey);
    for (const { view } of this.#views) view.dispose?.();
    this.#element.remove();
  }

  #showHint(): void {
    setText(
      this.#hint,
      this.#digits ? `Enter goes to slide ${this.#digits}` : this.#isRunning ? 'Running…' : KEYS,
    );
  }

  #press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement)
      return;
    if (
      event.target instanceof HTMLButtonElement &&
      [' ', 'Enter'].includes(event.key) &&
      !this.#digits
    )
      return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action =
      key === 'Enter' && this.#digits ? { jump: Number(this.#digits) } : ACTIONS.get(key);
    const isBlanking = key === 'b' || key === '.';
    this.#digits = /^\d$/.test(key) ? this.#digits + key : '';
    this.#showHint();
    if (!action && !isBlanking) return;
    event.preventDefault();
    // While it is blank, a key only brings the slide back.
    if (isBlanking || this.#element.classList.contains('blank'))
      this.#element.classList.toggle('blank');
    else askSlide(action!);
  }
}
