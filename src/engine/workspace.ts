import type { Statement } from '../protocol/code';
import type { FileTraits } from '../protocol/compiler-messages';
import type { TargetInfo } from './api/capabilities';
import type { HostOptions, Output } from './api/host-types';
import type { CodeReader } from './documents/code-reader';
import type { Document } from './documents/document';
import { Documents } from './documents/documents';
import type { OnAsked } from './documents/outline';
import { Asking } from './input/asking';
import { Margin } from './margin/margin';
import { CompilerProcess } from './processes/compiler-process';
import { isInside } from './processes/restriction';
import { Configuration } from './project/configuration';
import { findPnpFolder } from './project/folders';
import { traitsOf } from './project/traits';
import type { Project } from './toolchains/projects';
import { Toolchains } from './toolchains/toolchains';

const DEFAULT_RECORDING_MB = 250;
const MAX_RECORDING_MB = 2000;

/** The parts of a Repl that outlive its workers. */
export class Workspace implements CodeReader {
  readonly documents: Documents;
  readonly margin: Margin;
  readonly compiler = new CompilerProcess(() => findPnpFolder(this.options.root));
  readonly configuration = new Configuration((message) => this.say(message));
  readonly toolchains: Toolchains;
  /** Told when a toolchain begins or ends its start. */
  onToolchainStatus = (): void => {};
  onTextChanged: (document: Document) => void = () => {};
  /** Told of each chunk of an application's code, which can have logpoints. */
  onStops: (document: Document) => void = () => {};
  readonly asking = new Asking();
  /** While the worker is restricted: the folders whose modules it may be given. */
  readable: readonly string[] | undefined;
  /** Counts changes to tsconfigs, manifests and toolchains, after which every module is loaded again. */
  configurationVersion = 0;

  constructor(
    public options: HostOptions,
    readonly target: TargetInfo,
    readonly print: (output: Output) => void,
    onNotes: (document: Document) => void,
    readonly onRecorded: () => void,
  ) {
    this.documents = new Documents(options.root);
    this.margin = new Margin(target.name, onNotes, target.can.noteOwnWork);
    const host = {
      options: () => this.options,
      onStatus: () => this.onToolchainStatus(),
      onReconfigured: (project: Project) => this.outdate(project),
    };
    this.toolchains = new Toolchains(this.documents.realRoot, host, target.can.useToolchains);
  }

  /** Writes a line of Gloss's own to the output. */
  say(message: string): void {
    this.print({ stream: 'gloss', text: `${message}\n` });
  }

  get recordingBytes(): number {
    return (
      Math.min(this.options.recordingLimit ?? DEFAULT_RECORDING_MB, MAX_RECORDING_MB) * 2 ** 20
    );
  }

  refreshConfiguration(): void {
    if (this.configuration.refresh()) this.configurationVersion++;
    this.toolchains.refresh();
  }

  /** What an import of it sees. The notes follow a text that the disk has changed. */
  read(document: Document, limit?: number): ReturnType<Document['read']> {
    const before = document.now;
    const result = document.read(limit);
    if (document.now !== before) this.textChanged(document);
    return result;
  }

  textChanged(document: Document): void {
    this.margin.textChanged(document);
    this.onTextChanged(document);
  }

  private outdate({ root }: Project): void {
    this.configurationVersion++;
    for (const document of this.documents.all()) {
      if (!isInside(document.file, root)) continue;
      document.scope.isOfOldToolchain = true;
      this.margin.outdate(document);
    }
  }

  traitsOf(document: Document, text: string): FileTraits {
    const isAngular = this.toolchains.projectOf(document.file)?.tool === 'angular';
    return traitsOf(document, text, this.configuration, isAngular);
  }

  outlineOf(document: Document, text: string, onAsked?: OnAsked): Promise<readonly Statement[]> {
    return document.outline.of(text, this.traitsOf(document, text).dialect, this.compiler, onAsked);
  }
}
