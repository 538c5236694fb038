import type { TestPlan } from '../../../protocol/test-messages';
import type { Document } from '../../documents/document';
import { readOrNothing } from '../../project/folders';
import type { Workspace } from '../../workspace';

/** Gives each text that differs from its file's a time, which stays for as long as the text does. */
export class UnsavedTexts {
  private last: TestPlan['unsaved'] = {};
  private time = 0;

  constructor(private readonly workspace: Workspace) {}

  /** `given` is what the runner gets for the test file. */
  collect(test: Document, given: string): TestPlan['unsaved'] {
    const texts: TestPlan['unsaved'] = {};
    for (const document of this.workspace.documents.all()) {
      if (document !== test && (!document.isGiven || document.isMarkdown)) continue;
      const text = document === test ? given : this.textOf(document);
      if (text === undefined || text === readOrNothing(document.file)) continue;
      const known = this.last[document.file];
      texts[document.file] =
        known?.text === text
          ? known
          : { text, time: (this.time = Math.max(this.time + 1, Date.now())) };
    }
    return (this.last = texts);
  }

  private textOf(document: Document): string | undefined {
    try {
      const { text } = this.workspace.read(document);
      return document.markupOf(text) ?? text;
    } catch {
      // It has been removed.
      return undefined;
    }
  }
}
