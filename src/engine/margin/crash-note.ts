// The error that has ended an application, kept in the margin of a target that lives on.
import { existsSync } from 'node:fs';
import type { Crash } from '../api/host-types';
import type { Documents } from '../documents/documents';
import { Entry } from './entry';
import { errorContent, spotAt } from './error-notes';
import { oneHit } from './hits';
import type { Margin } from './margin';

export class CrashNote {
  private entry: Entry | undefined;

  constructor(
    private readonly margin: Margin,
    private readonly documents: Documents,
  ) {}

  show(crash: Crash | undefined): void {
    if (this.entry) this.margin.remove(this.entry);
    this.entry = undefined;
    if (!crash?.note.error || !existsSync(crash.file)) return;
    const { error, line, column, stale, target, text } = crash.note;
    const document = this.documents.named(crash.file);
    document.read();
    const spot = spotAt(document, document.now, document.now.lines.offsetAt(line, column));
    const content = {
      ...errorContent(() => error!, true),
      hits: oneHit(`${target} ended: ${text}`),
    };
    this.entry = Entry.at(spot, undefined, content);
    if (!this.entry) return;
    this.entry.isOutdated ||= stale;
    this.margin.add(this.entry);
  }
}
