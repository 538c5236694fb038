import { isWrapper, type Path } from '../syntax/tree';

// Fields that are layout, or that only the type checker reads.
const IGNORED = new Set(['start', 'end', 'raw', 'definite', 'override', 'readonly', 'abstract']);

/** Two 32-bit multiplicative hashes: a collision among a file's statements is out of reach. */
class Hash {
  private low = 0x811c9dc5;
  private high = 0x2f0b4c47;

  add(text: string): void {
    for (let index = 0; index <= text.length; index++) {
      const code = index < text.length ? text.charCodeAt(index) : 0x10000;
      this.low = Math.imul(this.low ^ code, 0x01000193);
      this.high = Math.imul(this.high ^ code ^ (this.high >>> 15), 0x5bd1e995);
    }
  }

  toString(): string {
    return `${(this.low >>> 0).toString(36)}.${(this.high >>> 0).toString(36)}`;
  }
}

/** Identifies what a statement does, whatever its comments, layout and types. */
export function statementKey(paths: readonly Path[], text: string, extra: string): string {
  const hash = new Hash();
  hash.add(extra);
  const places = new Map<Path | undefined, { depth: number; key: string }>();
  // Decorators may be told of the types.
  const keepsTypes = paths.some(({ node }) => node.type === 'Decorator');
  for (const path of paths) {
    if (path.isType && !keepsTypes) continue;
    const { node, parent } = path;
    const above = places.get(parent) ?? { depth: 0, key: '' };
    const place =
      parent && isWrapper(parent.node) ? above : { depth: above.depth + 1, key: path.key };
    places.set(path, place);
    if (isWrapper(node)) continue;

    hash.add(`${place.depth}${place.key}`);
    const fields = node as unknown as Record<string, unknown>;
    for (const field in fields) {
      const value = fields[field];
      if (typeof value === 'object' || value === false || IGNORED.has(field)) continue;
      if (
        field === 'accessibility' ||
        (field === 'optional' && !node.type.endsWith('Expression'))
      ) {
        continue;
      }
      hash.add(`${field}${typeof value}${String(value)}`);
    }
    if (node.type === 'Literal') hash.add(typeof node.value);
    if ('regex' in node) hash.add(text.slice(node.start, node.end));
    if (node.type === 'TemplateElement') hash.add(node.value.raw);
    // Holes have no node.
    if ('elements' in node && node.elements.includes(null)) {
      hash.add(node.elements.map((element) => (element ? 1 : 0)).join(''));
    }
  }
  return hash.toString();
}
