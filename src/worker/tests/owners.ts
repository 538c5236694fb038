// Knows which test the running code works for.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { currentOwner, Execution, setOwner } from '../../runtime/code/ownership';
import { tell } from './install';

let lastExecution = 0;

const ownerOfResource = new WeakMap<object, Execution | undefined>();
/** It slows promises, so it is on only while tests may overlap. */
const following = createHook({
  init: (_id, _type, _trigger, resource) => void ownerOfResource.set(resource, currentOwner()),
  before: () => void setOwner(ownerOfResource.get(executionAsyncResource())),
});

/** For one run. */
export class Owners {
  /** The file's own execution, and then the tests under way, the innermost last. */
  private readonly open: Execution[] = [];

  constructor(
    private readonly file: string,
    private readonly titles: readonly string[] | undefined,
  ) {
    // What a package logs outside a test is of no line of the file's.
    this.open.push(this.begin(undefined, ''));
    if (titles) following.enable();
  }

  get current(): Execution {
    return currentOwner() ?? this.open[0]!;
  }

  beginTest(name: string): void {
    if (!this.titles) this.open.push(this.begin(name));
  }

  endTest(): void {
    if (this.titles) return;
    if (this.open.length > 1) this.open.pop();
    setOwner(this.open.at(-1));
  }

  /** A test's own function has been called. */
  enter(site: number): void {
    const owner = this.titles ? this.begin(this.titles[site]) : this.open.at(-1)!;
    if (owner !== this.open[0]) tell({ type: 'entered', execution: owner.id!, site });
  }

  end(): void {
    following.disable();
    setOwner(undefined);
  }

  private begin(name: string | undefined, file = this.file): Execution {
    const execution = new Execution(file, ++lastExecution);
    tell({ type: 'began', execution: execution.id!, name });
    setOwner(execution);
    return execution;
  }
}
