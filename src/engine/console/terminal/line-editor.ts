// An input as it is edited: its text, and the ways into the history.
import type { History } from '../history';
import { EditBuffer } from './edit-buffer';
import { HistorySearch } from './history-search';
import { HistoryWalk } from './history-walk';
import type { Stroke } from './keyboard';

export class LineEditor extends EditBuffer {
  private search: { state: HistorySearch; draft: string } | undefined;
  private walk: HistoryWalk | undefined;

  constructor(private readonly history: History) {
    super();
  }

  /** It stands in for the prompt while the history is being searched. */
  get searchPrompt(): string | undefined {
    return this.search?.state.prompt;
  }

  /** Leaves it empty, and gives what it held. */
  take(): string {
    const { text } = this;
    this.search = this.walk = undefined;
    this.reset();
    return text;
  }

  /** Says whether a search has used the stroke up. */
  pressInSearch(stroke: Stroke): boolean {
    if (!this.search) return false;
    const { state, draft } = this.search;
    const wasTaken = state.press(stroke);
    const key = stroke.kind === 'key' && stroke.name;
    const isGivenUp = key === 'ctrl+c' || key === 'ctrl+g';
    if (!wasTaken) this.search = undefined;
    this.reset(isGivenUp ? draft : state.found);
    return wasTaken || isGivenUp || key === 'escape';
  }

  override press(key: string): void {
    if (key === 'ctrl+r') {
      this.history.refresh();
      this.search = { state: new HistorySearch(this.history.entries), draft: this.take() };
    } else if (key === 'up' || key === 'ctrl+p') this.move(-1, key === 'up');
    else if (key === 'down' || key === 'ctrl+n') this.move(1, key === 'down');
    else super.press(key);
  }

  private move(step: 1 | -1, keepsPrefix: boolean): void {
    if (this.moveByLine(step)) return;
    if (this.walk?.text !== this.text)
      this.walk = new HistoryWalk(this.history.entries, this.text, keepsPrefix ? this.before : '');
    if (this.walk.step(step < 0 ? 1 : -1)) this.reset(this.walk.text);
  }
}
