// The scopes that a console can be in: the files' own, named ones, and an application's points.
import { statSync } from 'node:fs';
import path from 'node:path';
import type { ScopeInfo } from '../api/console-types';
import type { Documents } from '../documents/documents';

const NAME = /^[\p{L}_$][\p{L}\p{N}_$-]*$/u;
const RESERVED = ['rename', 'delete', 'copy'];

export class Scopes {
  /** Each one's file is made once, so that renaming it changes nothing in the worker. */
  private readonly named = new Map<string, string>();
  private count = 0;

  constructor(
    private readonly documents: Documents,
    private readonly root: string,
    private readonly points: () => Promise<{ name: string; file: string }[]>,
  ) {}

  async list(): Promise<ScopeInfo[]> {
    const used = [...this.documents.all()].filter(
      ({ scope, name }) => scope.isUsed && !path.basename(name).startsWith('['),
    );
    return [
      ...Array.from(this.named, ([name, file]) => ({ name, file, kind: 'named' as const })),
      ...(await this.points()).map((point) => ({ ...point, kind: 'point' as const })),
      ...used.map(({ name }) => this.ofFile(name)).sort((a, b) => a.name.localeCompare(b.name)),
    ];
  }

  async find(name: string, mustExist: boolean): Promise<ScopeInfo> {
    const file = path.resolve(this.root, name);
    const listed = (await this.list()).find((each) => each.name === name || each.file === file);
    if (listed) return listed;
    const isFile =
      this.documents.find(file)?.isGiven || statSync(file, { throwIfNoEntry: false })?.isFile();
    if (isFile && !NAME.test(name)) return this.ofFile(file);
    if (mustExist || /[./\\]/.test(name))
      throw new Error(`There is no scope or file ${name}. .scope lists the scopes.`);
    this.checkName(name);
    const made = path.join(this.root, `[scope ${++this.count}]`);
    this.named.set(name, made);
    return { name, file: made, kind: 'named' };
  }

  rename(from: string, to: string): void {
    const file = this.fileOfNamed(from);
    this.checkName(to);
    if (this.named.has(to)) throw new Error(`There is a scope ${to} already.`);
    this.named.delete(from);
    this.named.set(to, file);
  }

  /** Gives the file that stood for it. */
  remove(name: string): string {
    const file = this.fileOfNamed(name);
    this.named.delete(name);
    return file;
  }

  private ofFile(file: string): ScopeInfo {
    return { name: path.relative(this.root, file), file, kind: 'file' };
  }

  private fileOfNamed(name: string): string {
    const file = this.named.get(name);
    if (file === undefined)
      throw new Error(`There is no named scope ${name}. .scope lists the scopes.`);
    return file;
  }

  private checkName(name: string): void {
    if (!NAME.test(name) || RESERVED.includes(name))
      throw new Error(
        `${name} cannot name a scope. Use letters, digits, - and _, and none of ${RESERVED.join(', ')}.`,
      );
  }
}
