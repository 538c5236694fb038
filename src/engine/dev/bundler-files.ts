// A bundler takes only files of its project, so the page's runtime is put among the tools' caches.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pageScript } from '../../protocol/page-script';
import { isAlive } from '../attach/dev-runs';

export class BundlerFiles {
  readonly runtime: string;
  /**
   * Every module depends on one of these, so that a change of it has them built again. Turbopack watches
   * nothing outside the project, and webpack nothing in node_modules.
   */
  readonly stamps: { inside: string; outside: string };
  private readonly folder: string;
  private changes = 0;

  constructor(context: string) {
    this.folder = path.join(context, 'node_modules', '.cache', 'gloss');
    this.runtime = path.join(this.folder, `${process.pid}-page.js`);
    this.stamps = {
      inside: path.join(this.folder, `${process.pid}-stamp.txt`),
      outside: path.join(mkdtempSync(path.join(tmpdir(), 'gloss-dev-')), 'stamp.txt'),
    };
    mkdirSync(this.folder, { recursive: true });
    this.sweep((pid) => !isAlive(pid));
    // Or the project's own would say that it has no side effects.
    writeFileSync(path.join(this.folder, 'package.json'), '{}');
    this.touch();
  }

  writeRuntime(wiring: object): void {
    const bundle = readFileSync(path.join(__dirname, 'page.js'), 'utf8');
    writeFileSync(this.runtime, pageScript(bundle, JSON.stringify(wiring)));
  }

  specifierFrom(file: string): string {
    const relative = path.relative(path.dirname(file), this.runtime).replaceAll('\\', '/');
    return relative.startsWith('../') ? relative : `./${relative}`;
  }

  touch(): void {
    this.changes++;
    for (const stamp of Object.values(this.stamps)) writeFileSync(stamp, String(this.changes));
  }

  remove(): void {
    rmSync(path.dirname(this.stamps.outside), { recursive: true, force: true });
    this.sweep((pid) => pid === process.pid);
    if (readdirSync(this.folder).length <= 1) rmSync(this.folder, { recursive: true, force: true });
  }

  private sweep(isOver: (pid: number) => boolean): void {
    for (const name of readdirSync(this.folder))
      if (/^\d+-/.test(name) && isOver(parseInt(name)))
        rmSync(path.join(this.folder, name), { force: true });
  }
}
