// A workspace's toolchains, and which of them has a say in a file.
import path from 'node:path';
import { isInstalled } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { Status } from '../api/host-types';
import { Projects, TOOL_NAMES, type Project } from './projects';
import { Toolchain, type ToolchainHost } from './toolchain';
import { Waits } from './waits';

export class Toolchains {
  readonly waits = new Waits();
  /** The file, the project and the side of the latest evaluation. Modules are built for that side. */
  current: { file?: string; project?: Project; side: Side } = { side: 'server' };
  private readonly projects: Projects;
  private readonly byRoot = new Map<string, Toolchain>();
  /** A package's file, or a shared one, is built by the project that imported it: this is its root. */
  private readonly adopted = new Map<string, string>();

  constructor(
    root: string,
    private readonly host: ToolchainHost,
    private readonly isAvailable: boolean,
  ) {
    this.projects = new Projects(root);
  }

  get isOff(): boolean {
    return !this.isAvailable || this.host.options().toolchain === 'node';
  }

  get status(): Pick<Status, 'toolchain' | 'starting'> {
    const { project } = this.current;
    const starting = [...this.byRoot.values()].find(({ isStarting }) => isStarting);
    return {
      ...(project && { toolchain: this.describe(project) }),
      ...(starting && { starting: TOOL_NAMES[starting.project.tool] }),
    };
  }

  /** Call as an evaluation begins. */
  refresh(): void {
    this.projects.doubt();
    for (const [root, toolchain] of this.byRoot) {
      const project = this.projectAt(root);
      if (project?.root === root && project.tool === toolchain.project.tool)
        toolchain.refresh(project);
      else {
        toolchain.end();
        this.byRoot.delete(root);
        this.host.onReconfigured(toolchain.project);
      }
    }
  }

  projectOf(file: string): Project | undefined {
    if (this.isOff) return undefined;
    const adopter = this.adopted.get(file);
    const own = adopter !== undefined && isInstalled(file) ? undefined : this.projects.of(file);
    return own ?? (adopter === undefined ? undefined : this.projectAt(adopter));
  }

  /** A file that projects share follows the one that is evaluated in. Gives whether it changes hands. */
  handOver(file: string): boolean {
    const { project } = this.current;
    const before = this.projectOf(file)?.root;
    if (project?.tool === 'vite' && this.adopted.has(file)) this.adopt(file, project);
    return this.projectOf(file)?.root !== before;
  }

  /** Gives whether the file had no project until now. */
  adopt(file: string, { root }: Project): boolean {
    const hadNone = !this.projectOf(file);
    this.adopted.set(file, root);
    return hadNone;
  }

  of(project: Project): Toolchain {
    let toolchain = this.byRoot.get(project.root);
    if (!toolchain) this.byRoot.set(project.root, (toolchain = new Toolchain(project, this.host)));
    return toolchain;
  }

  /** Gives whether anything was waiting for one. */
  cancel(): boolean {
    return [...this.byRoot.values()].map((each) => each.cancel()).includes(true);
  }

  stop(): void {
    for (const toolchain of this.byRoot.values()) toolchain.end();
    this.byRoot.clear();
  }

  private projectAt(root: string): Project | undefined {
    return this.isOff ? undefined : this.projects.of(path.join(root, 'package.json'));
  }

  private describe({ tool, root, configFile }: Project): string {
    const { started, failure } = this.byRoot.get(root) ?? {};
    const where = configFile ? ` (${path.basename(root)}/${path.basename(configFile)})` : '';
    return failure?.message ?? `${TOOL_NAMES[tool]}${started ? ` ${started.version}` : ''}${where}`;
  }
}
