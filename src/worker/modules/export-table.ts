// What a workspace module's `export` statements have named, and where each name leads.
import { dropCopies, type Binding } from '../../runtime/scopes/binding';
import {
  AMBIGUOUS,
  isSameExport,
  valueOf,
  type Exported,
  type Exporter,
  type Search,
} from './exports';

type Export = { local: string } | { from: () => Exporter | undefined; name: string };

interface Owner extends Exporter {
  readonly scope: { binding(name: string): Binding };
  readonly isTypeScript: boolean;
  readonly importsByRequire: boolean;
}

/** Counts changes to what any name is exported as, after which importers look their names up again. */
export const linking = {
  epoch: 0,
  advance(): void {
    this.epoch++;
    dropCopies();
  },
};

export class ExportTable {
  /** Its `export *`, by specifier. */
  readonly stars = new Map<string, () => Exporter | undefined>();
  private readonly named = new Map<string, Export>();

  constructor(private readonly owner: Owner) {}

  get isEmpty(): boolean {
    return !this.named.size && !this.stars.size;
  }

  clear(): void {
    this.named.clear();
    this.stars.clear();
  }

  has(name: string): boolean {
    return this.named.has(name);
  }

  set(name: string, exported: Export): void {
    if (this.named.has(name)) linking.advance();
    this.named.set(name, exported);
  }

  /** In a live file, statements come and go. */
  keep(names: ReadonlySet<string>): void {
    for (const name of this.named.keys())
      if (!names.has(name) && this.named.delete(name)) linking.advance();
  }

  find(name: string, search?: Search): Exported | undefined {
    const exported = this.named.get(name);
    if (exported && 'local' in exported) {
      const binding = this.owner.scope.binding(exported.local);
      // To live mode, asking a binding is a use of its value.
      return binding.save().state !== 'unbound' || binding.isDeclared ? binding : undefined;
    }
    if (!exported && (name === 'default' || !this.stars.size)) return undefined;
    const asked = search?.asked ?? new Map<Exporter, Set<string>>();
    const names = asked.get(this.owner) ?? new Set();
    if (names.has(name)) return undefined;
    asked.set(this.owner, names.add(name));
    if (!exported) return this.findInStars(name, { isThroughStar: true, asked });
    const from = exported.from();
    if (from && exported.name === '*') return () => from.namespace();
    return from?.find(exported.name, { isThroughStar: false, asked });
  }

  names(visited = new Set<Exporter>()): string[] {
    if (visited.has(this.owner)) return [];
    visited.add(this.owner);
    // TypeScript lets a type be exported as if it were a value.
    const names = new Set(
      [...this.named.keys()].filter((name) => !this.owner.isTypeScript || this.find(name)),
    );
    const repeated = new Set<string>();
    for (const name of [...this.stars.values()].flatMap((star) => star()?.names(visited) ?? []))
      if (name !== 'default') (names.has(name) ? repeated : names).add(name);
    return [...names].filter((name) => !repeated.has(name) || this.find(name) !== AMBIGUOUS);
  }

  readerOf(name: string): () => unknown {
    let epoch = -1;
    let found: Exported | undefined;
    return () => {
      if (epoch !== linking.epoch || !found) [found, epoch] = [this.find(name), linking.epoch];
      return found && valueOf(found);
    };
  }

  /** Compiled to CommonJS, the first `export *` that has a name wins. */
  private findInStars(name: string, search: Search): Exported | undefined {
    let first: Exported | undefined;
    for (const star of this.stars.values()) {
      const found = star()?.find(name, search);
      if (found && this.owner.importsByRequire) return found;
      if (found === AMBIGUOUS || (found && first && !isSameExport(first, found))) return AMBIGUOUS;
      first ??= found;
    }
    return first;
  }
}
