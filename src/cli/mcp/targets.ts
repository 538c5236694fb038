// Where an agent's code runs: a worker of its own, and what the user has let it join.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import type { HostedRepl, HostOptions } from '../../engine/api/host-types';
import { compareForChoice, listEndpoints, type Endpoint } from '../../engine/attach/endpoint-files';
import { attachTo, type RemoteRepl } from '../../engine/attach/remote-repl';
import { isInside } from '../../engine/processes/restriction';
import { createRepl } from '../../engine/repl';
import { realPathOf } from '../../system/real-path';
import { endpointsOfProject, isOfProject } from '../endpoints';

export type TargetName = 'worker' | 'application' | 'page' | 'server' | 'editor';

export interface AgentOptions {
  options: HostOptions;
  allows: { application: boolean; editor: boolean };
  /** In milliseconds, for a call that names none. */
  timeLimit?: number;
}

export class Targets {
  readonly worker: HostedRepl;
  /** What `record` last recorded. */
  recorded: TargetName | undefined;
  /** The one that the moments which were last given out are of. */
  searched: HostedRepl | undefined;
  private readonly joined = new Map<string, RemoteRepl>();

  constructor(readonly settings: AgentOptions) {
    this.worker = createRepl(settings.options);
  }

  /** An existing file's real path. */
  fileOf(given: string): string {
    const { root, restricted } = this.settings.options;
    const file = realPathOf(path.resolve(root, given));
    if (restricted && !isInside(file, root))
      throw new Error(`Restricted mode refused reading ${given}, which is outside ${root}.`);
    if (!existsSync(file)) throw new Error(`There is no file ${given} in ${root}.`);
    if (!statSync(file).isFile()) throw new Error(`${given} is no file.`);
    return file;
  }

  /** An application can have several, the likeliest first. */
  async all(name: TargetName): Promise<HostedRepl[]> {
    if (name === 'worker') return [this.worker];
    const joining = await Promise.allSettled(this.endpointsOf(name).map((each) => this.join(each)));
    // A page can go at any moment.
    const joined = joining.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    if (!joined.length) throw (joining[0] as PromiseRejectedResult).reason;
    return joined;
  }

  /** The one that has a file's scope, if any has. */
  async holding(name: TargetName, file: string | undefined): Promise<HostedRepl> {
    const all = await this.all(name);
    for (const repl of file && all.length > 1 ? all : [])
      if (await hasScope(repl, file!)) return repl;
    return all[0]!;
  }

  async close(): Promise<void> {
    await Promise.all([this.worker, ...this.joined.values()].map((repl) => repl.close()));
  }

  private endpointsOf(name: Exclude<TargetName, 'worker'>): Endpoint[] {
    const { options, allows } = this.settings;
    const { root } = options;
    const kind = name === 'editor' ? name : 'application';
    const setting = `gloss.agents.${kind === 'editor' ? 'allowEditor' : 'allowApplication'}`;
    if (!allows[kind])
      throw new Error(
        `The user has not let agents join the ${kind}. They can, with the setting ${setting} or with gloss mcp --allow-${kind}.`,
      );
    if (kind === 'editor') {
      const found = listEndpoints('editors').filter((each) => isOfProject(root, each));
      if (!found.length)
        throw new Error(`No editor with ${setting} on has evaluated anything in this project.`);
      return [found.find((each) => each.root === root) ?? found[0]!];
    }
    const found = endpointsOfProject(root)
      .filter(({ served }) => name === kind || name === (served?.side ?? 'server'))
      .sort(compareForChoice);
    if (!found.length) throw new Error(`The application has no ${name} open to Gloss.`);
    return found;
  }

  private async join(endpoint: Endpoint): Promise<RemoteRepl> {
    const { socket } = endpoint;
    const known = this.joined.get(socket);
    if (known) return known;
    const repl = await attachTo(endpoint);
    this.joined.set(socket, repl);
    void repl.ended.then(() => this.joined.delete(socket));
    return repl;
  }
}

export const hasScope = async (repl: HostedRepl, file: string): Promise<boolean> =>
  (await repl.console.scopes()).some((scope) => realPathOf(scope.file) === file);
