// Each page, and each dev server's own side, has a Repl and an endpoint for as long as it is connected.
import { rmSync } from 'node:fs';
import { cut } from '../../protocol/cut';
import { MAX_PAGE_MESSAGE, type PageGreeting } from '../../protocol/dev';
import { applicationInfo } from '../attach/application-info';
import { isToken } from '../attach/private-socket';
import { serveRepl } from '../attach/server';
import { createRepl } from '../repl';
import type { Target } from '../targets/target';
import type { DevModules } from './modules';
import { ServedLink, type Wire } from './served-link';

/** What a wire's carrier tells of it. */
export interface Incoming {
  text(text: string): void;
  closed(): void;
}

const MAX_PAGES = 20;
const STUCK = {
  page: 'The page is busy, and cannot be interrupted. Close it, or load it again.',
  server: 'The dev server is busy, and cannot be interrupted. Start it again.',
};

export interface Surroundings {
  root: string;
  pageToken: string;
  modules: DevModules;
  replace(file: string, text: string): void;
  /** From now on, modules are served ready to be recorded. */
  serveRecordable(): void;
  onPage(): void;
}

export class ServedTargets {
  private readonly titles = new Map<ServedLink, string>();
  private readonly paths = new Set<string>();
  private count = 0;

  constructor(private readonly around: Surroundings) {}

  acceptServer(wire: Wire): Incoming {
    const link = this.open(wire, 'server', 'server');
    return { text: (text) => link.take(text), closed: () => link.kill() };
  }

  /** It is let in by its first message. */
  acceptPage(wire: Wire): Incoming {
    let link: ServedLink | undefined;
    const text = (given: string): void => {
      if (given.length > MAX_PAGE_MESSAGE) return link ? link.kill() : wire.close();
      if (link) return link.take(given);
      const url =
        this.titles.size < MAX_PAGES ? greetingIn(given, this.around.pageToken) : undefined;
      if (!url) return wire.close();
      this.around.onPage();
      link = this.open(wire, 'page', `page ${cut(url.pathname, 60)}`);
      return undefined;
    };
    return { text, closed: () => link?.kill() };
  }

  /** It can be called as the process exits. */
  close(): void {
    for (const link of this.titles.keys()) link.kill();
    this.remove([...this.paths]);
  }

  private open(wire: Wire, side: 'page' | 'server', name: string): ServedLink {
    const { root, modules, replace } = this.around;
    const taken = new Set(this.titles.values());
    let title = name;
    for (let number = 2; taken.has(title); number++) title = `${name} (${number})`;
    const link = new ServedLink(wire, modules, root, side);
    const described = { title, root, dev: process.pid, served: { side, number: ++this.count } };
    const target: Target = {
      ...applicationInfo({ ...described, records: true }),
      isRunning: true,
      whenStuck: STUCK[side],
      endedText:
        side === 'page' ? 'The page has been closed or loaded again.' : 'The dev server has ended.',
      replace,
      serveRecordable: () => (this.around.serveRecordable(), !link.isRecordable),
      connect: async () => ({ open: (onEvent) => link.open(onEvent) }),
    };
    const repl = createRepl({ root }, target);
    this.titles.set(link, title);
    const serving = serveRepl(repl, described).catch(() => undefined);
    void serving.then((served) => served?.paths.forEach((each) => this.paths.add(each)));
    void link.ended.then(async () => {
      this.titles.delete(link);
      const served = await serving;
      this.remove(served?.paths ?? []);
      await repl.close();
      // The replies to what it has cut short go first.
      setImmediate(() => served?.close());
    });
    return link;
  }

  private remove(paths: readonly string[]): void {
    for (const each of paths) {
      rmSync(each, { recursive: true, force: true });
      this.paths.delete(each);
    }
  }
}

function greetingIn(text: string, token: string): URL | undefined {
  try {
    const greeting = JSON.parse(text) as PageGreeting;
    return isToken(greeting.token, token) ? new URL(greeting.url) : undefined;
  } catch {
    return undefined;
  }
}
