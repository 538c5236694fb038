import type { ApplicationWiring } from '../protocol/application';
import type { Statement } from '../protocol/code';
import type { FileTraits } from '../protocol/compiler-messages';
import type { Document } from './document';
import { Documents } from './documents';
import type { HostOptions, Output } from './host-types';
import { Asking } from './input/asking';
import { Margin } from './margin/margin';
import { CompilerProcess } from './processes/compiler-process';
import { Configuration } from './project/configuration';
import { findPnpFolder } from './project/folders';
import { traitsOf } from './project/traits';

const DEFAULT_RECORDING_MB = 250;
const MAX_RECORDING_MB = 2000;

/** The parts of a Repl that outlive its workers. */
export class Workspace {
  readonly documents: Documents;
  readonly margin: Margin;
  readonly compiler = new CompilerProcess(() => findPnpFolder(this.options.root));
  readonly configuration = new Configuration((message) => this.say(message));
  readonly asking = new Asking();
  /** While the worker is restricted: the folders whose modules it may be given. */
  readable: readonly string[] | undefined;
  /** Counts changes to tsconfigs and manifests, after which every module is loaded again. */
  configurationVersion = 0;

  constructor(
    public options: HostOptions,
    readonly print: (output: Output) => void,
    onNotes: (document: Document) => void,
    readonly onRecorded: () => void,
    /** Set where this engine is inside a running application. */
    readonly application?: ApplicationWiring,
  ) {
    this.documents = new Documents(options.root);
    this.margin = new Margin(onNotes);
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
  }

  traitsOf(document: Document, text: string): FileTraits {
    return traitsOf(document, text, this.configuration);
  }

  outlineOf(document: Document, text: string): Promise<readonly Statement[]> {
    return document.outline.of(text, this.traitsOf(document, text).dialect, this.compiler);
  }
}
