import type { Work } from '../../runtime/code/task';
import { setImmediate } from '../host/node';
import type { LiveFile } from './live-file';

/** Lets one update run at a time. */
export class UpdateQueue {
  /** The file that is being updated. */
  current: LiveFile | undefined;
  private isBusy = false;
  private readonly waiting: (() => void)[] = [];

  /** An update of the same file that is under way is told to end early. */
  *enter(file: string): Work<void> {
    if (this.current?.unit.file === file) this.current.isSuperseded = true;
    if (this.isBusy) yield (resume) => this.waiting.push(resume);
    this.isBusy = true;
  }

  leave(): void {
    this.current = undefined;
    this.isBusy = this.waiting.length > 0;
    const next = this.waiting.shift();
    if (next) setImmediate(next);
  }

  /** An interrupt stops them all, with no chance to leave. */
  clear(): void {
    this.waiting.length = 0;
    this.current = undefined;
    this.isBusy = false;
  }
}
