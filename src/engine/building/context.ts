import type { TargetInfo } from '../api/capabilities';
import type { HostOptions } from '../api/host-types';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import type { Documents } from '../documents/documents';
import type { Configuration } from '../project/configuration';
import type { Toolchains } from '../toolchains/toolchains';

/** What it takes to find and build a file's code. It knows nothing of notes or runs. */
export interface BuildContext extends CodeReader {
  readonly options: HostOptions;
  readonly target: TargetInfo;
  readonly documents: Documents;
  readonly configuration: Configuration;
  readonly toolchains: Toolchains;
  /** What an import of it sees. */
  read(document: Document): { text: string };
}
