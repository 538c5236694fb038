import type { Picture } from '../../protocol/values';
import { element } from '../element';
import type { Complain, View } from '../view';
import type * as ChartBundle from './draw-chart';

const SETTLE_MS = 80;

/** Vega is most of the panel's code, so it is a bundle of its own, which only a chart loads. */
const loadBundle = (): Promise<typeof ChartBundle> => import(document.body.dataset.chartBundle!);

/** Draws a chart anew when its specification, its room or the theme changes. */
export class ChartView implements View {
  readonly element = element('div', { class: 'chart scrolls', tabindex: '0' });
  readonly #size = new ResizeObserver(() => this.#schedule());
  readonly #theme = new MutationObserver(() => this.#schedule());
  #drawn: ChartBundle.Chart | undefined;
  #timer: number | undefined;
  #turn = 0;

  constructor(
    private spec: Record<string, unknown>,
    private readonly complain: Complain,
  ) {
    // It reports the first size too. The border box does not change when a scroll bar comes.
    this.#size.observe(this.element, { box: 'border-box' });
    // VS Code keeps the theme's colours in this attribute.
    this.#theme.observe(document.documentElement, { attributeFilter: ['style'] });
  }

  update(picture: Picture): boolean {
    if (picture.kind !== 'chart') return false;
    this.spec = picture.spec;
    void this.#draw();
    return true;
  }

  dispose(): void {
    this.#turn++;
    clearTimeout(this.#timer);
    this.#size.disconnect();
    this.#theme.disconnect();
    this.#drawn?.dispose();
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#draw(), this.#drawn ? SETTLE_MS : 0);
  }

  async #draw(): Promise<void> {
    const turn = ++this.#turn;
    let chart: ChartBundle.Chart | undefined;
    let problem: string;
    try {
      const { drawChart } = await loadBundle();
      const { offsetWidth: width, offsetHeight: height } = this.element;
      chart = await drawChart(this.spec, { width, height });
      problem = chart.problems.join(' ');
    } catch (error) {
      problem = `Vega-Lite cannot draw this specification: ${(error as Error).message}`;
    }
    if (turn !== this.#turn) return chart?.dispose();
    this.#drawn?.dispose();
    this.#drawn = chart;
    this.element.replaceChildren(chart?.element ?? '');
    this.complain(problem);
  }
}
