// The worker's one DOM, and which code gets to see it.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { NEEDS_DOM } from '../../protocol/dom-names';
import type { RunEnvironment } from '../../protocol/worker-messages';
import { currentOwner, onOwnerSwitch } from '../../runtime/code/ownership';
import { inspection } from '../../runtime/inspection';
import { remark } from '../../runtime/sites';
import { can } from '../host/node';
import { Exposure } from './exposure';
import { contentsOf, emptyWindow, makeWindow, type DomWindow } from './window';

/** A file that has been evaluated. */
interface Visitor {
  file: string;
  mode: RunEnvironment['dom'];
  /** It has asked for a DOM, or used one. */
  wants: boolean;
}

class Dom {
  /** Counts the times that code has looked for a DOM, whether there was one or not. */
  looks = 0;
  private made: { window: DomWindow; exposure: Exposure } | undefined;
  private readonly visitors = new Map<string, Visitor>();
  private latest: Visitor | undefined;
  private page = '';
  /** `// @dom` holds for every file that is not server code. */
  private wasAskedFor = false;
  /** The modules that put something into it as they loaded. */
  private readonly writers = new Set<string>();

  get isShown(): boolean {
    return !!this.made?.exposure.isShown;
  }

  /** A run begins. A live file's later updates may bring no code. */
  enter(file: string, { dom: mode, page = '' }: RunEnvironment, chunk?: IdentifiedChunk): void {
    const { asksForDom = false, needsDom = false } = chunk ?? {};
    const wanted = this.visitors.get(file)?.wants ?? false;
    const wants = asksForDom || (wanted && (mode !== 'none' || !chunk));
    this.visitors.set(file, (this.latest = { file, mode, wants }));
    this.wasAskedFor ||= asksForDom;
    const isOtherPage = mode === 'ready' && page !== this.page;
    if (isOtherPage) this.page = page;
    if (isOtherPage && this.made) emptyWindow(this.made.window, page);
    if (asksForDom || needsDom) this.provide(file);
    this.follow();
  }

  provide(file: string): void {
    if (this.made) return;
    const window = makeWindow(file);
    emptyWindow(window, this.page);
    this.made = { window, exposure: new Exposure(window, () => this.look()) };
    onOwnerSwitch(() => this.follow());
    this.follow();
  }

  look(): void {
    if (!inspection.isPure) this.looks++;
  }

  /** Whether reading this name, which is not defined, would bring a DOM. */
  isOnOffer(name: string): boolean {
    const mode = this.visitor()?.mode;
    return !!mode && mode !== 'none' && can.controlProcess && NEEDS_DOM.test(name);
  }

  /** For code that is about to fail on this name. */
  demand(name: string): void {
    if (inspection.isPure || inspection.isAsking || !this.isOnOffer(name)) return;
    const visitor = this.visitor()!;
    visitor.wants = true;
    const owner = currentOwner();
    if (visitor.mode === 'onDemand' && owner?.id !== undefined)
      remark(owner, `Node has no ${name}: Gloss has made a DOM for this file`);
    this.provide(visitor.file);
    this.follow();
  }

  /** Gives the modules that must load again, for what they put there is gone. */
  empty(): string[] {
    if (!this.made || !this.isShown) return [];
    emptyWindow(this.made.window, this.page);
    const writers = [...this.writers];
    this.writers.clear();
    return writers;
  }

  /** Call before a module runs, and what it returns after. */
  watchWrites(file: string): () => void {
    const contents = (): string | undefined =>
      this.made && this.isShown ? contentsOf(this.made.window) : undefined;
    const before = contents();
    return () => void (contents() !== before && this.writers.add(file));
  }

  /** A timer or a promise sees what its statement saw, whatever has been evaluated since. */
  private visitor(): Visitor | undefined {
    const owner = currentOwner();
    return (owner?.id !== undefined && this.visitors.get(owner.file)) || this.latest;
  }

  private follow(): void {
    if (!this.made || inspection.isPure) return;
    const { mode, wants = false } = this.visitor() ?? {};
    this.made.exposure.set(wants || mode === 'ready' || (mode === 'onDemand' && this.wasAskedFor));
  }
}

export const dom = new Dom();
