import path from 'node:path';
import { realPathOf } from '../../system/real-path';
import { Document } from './document';

/** A file is one document, by whichever link or spelling it is reached. */
export class Documents {
  readonly realRoot: string;
  private readonly byFile = new Map<string, Document>();
  private readonly byName = new Map<string, Document>();

  constructor(private readonly root: string) {
    this.realRoot = realPathOf(root);
  }

  all(): Iterable<Document> {
    return this.byFile.values();
  }

  find(name: string): Document | undefined {
    return this.byName.get(name) ?? this.byFile.get(name);
  }

  /** By the name that the caller uses. */
  named(name: string): Document {
    const document = this.byName.get(name) ?? this.at(realPathOf(name));
    this.byName.set(name, document);
    document.name = name;
    return document;
  }

  /** By its real path. */
  at(file: string): Document {
    let document = this.byFile.get(file);
    if (!document) {
      this.byFile.set(file, (document = new Document(file, this.nameOf(file))));
      this.byName.set(document.name, document);
    }
    return document;
  }

  nameOf(file: string): string {
    const isInside = file.startsWith(this.realRoot + path.sep);
    const name = isInside ? path.join(this.root, file.slice(this.realRoot.length)) : file;
    return this.byFile.get(file)?.name ?? name;
  }
}
