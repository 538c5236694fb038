// Numbers the places that are recorded, and keeps what each recorded function will have to declare.
import type { Node } from 'oxc-parser';
import type { RecordSite } from '../../protocol/recording';
import { bindingOf } from '../names/bind-names';
import { namesOfPattern } from '../syntax/declarations';
import { isFunction, isLocal, scopeOf, unwrap, type Path } from '../syntax/tree';
import type { Edits } from '../transform/edits';
import { BASE, CALL, HELD, homeAt, PASS, temporary, VALUE } from './names';

export type Details = Pick<RecordSite, 'name' | 'role' | 'isRead' | 'isSteady' | 'within'>;

export interface RecordOptions {
  sourceOf(node: Node): Node | undefined;
  /** The arrows that have been given a block for a body. */
  blocks: Set<Node>;
  /** The paths are those of a whole module, as one block whose names are its top-level ones. */
  isModule?: boolean;
  /** It will mostly run with no recording on, so it asks before it calls the recorder. */
  isDormant?: boolean;
  /** The top level is left as it is. */
  onlyFunctions?: boolean;
  /** Expressions that must keep their text. */
  untouched?: ReadonlySet<Node>;
}

/** A recorded function, or the top level. */
export interface Owner {
  site: number;
  /** The one in whose body it stands. */
  outer: Owner | undefined;
  depth: number;
  temporaries: number;
  /** It, or a function in it, uses a variable of a function around it. */
  needsHome: boolean;
  /** A function in it needs to know where it was made. */
  isHome: boolean;
}

/** The function or class field that `this` belongs to. */
export function holderOfThis(path: Path): Path | undefined {
  let { callable } = path;
  while (callable?.node.type === 'ArrowFunctionExpression') callable = callable.callable;
  return callable;
}

export class SiteTable {
  readonly sites: RecordSite[] = [];
  readonly aliases = new Set<string>();
  readonly top: Owner;
  private readonly owners = new Map<Path | undefined, Owner>();
  /** The first temporary that a node's children may use. */
  private readonly free = new Map<Path, number>();

  constructor(
    readonly edits: Edits,
    readonly options: RecordOptions,
    private readonly root: Path,
    private readonly whole: Node,
  ) {
    this.top = this.addOwner(undefined, { kind: 'top', name: '(top level)' }, whole);
    if (options.onlyFunctions) this.owners.delete(undefined);
  }

  addOwner(
    path: Path | undefined,
    details: Pick<RecordSite, 'kind' | 'name' | 'isAsync'>,
    { start, end }: Node,
  ): Owner {
    let outer: Owner | undefined;
    for (let inner = path; inner && !outer; inner = inner.callable) outer = this.ownerOf(inner);
    const site = this.sites.length;
    const depth = outer ? outer.depth + 1 : 0;
    const owner = { site, outer, depth, temporaries: 0, needsHome: false, isHome: false };
    this.sites.push({ ...details, start, end, owner: site });
    this.owners.set(path, owner);
    return owner;
  }

  /** None in parameters and class fields, which run before a call has its number, or apart from it. */
  ownerOf({ callable, node }: Path): Owner | undefined {
    const body = callable && isFunction(callable.node) ? callable.node.body : undefined;
    return !callable || (body && node.start >= body.start) ? this.owners.get(callable) : undefined;
  }

  /** For what a transformer has added, the source of what it stands in. */
  sourceNear(path: Path): Node {
    for (let inner: Path | undefined = path; inner; inner = inner.parent) {
      const source = this.options.sourceOf(inner.node);
      if (source) return source;
    }
    return this.whole;
  }

  /** Code that gives the new site's number. */
  add(path: Path, kind: RecordSite['kind'], { start, end }: Node, details: Details = {}): string {
    const owner = this.owners.get(path.callable) ?? this.top;
    const declared = details.name !== undefined && this.declarationOf(details.name, path, owner);
    const site = { kind, start, end, owner: owner.site, ...declared, ...details };
    return `${BASE}+${this.sites.push(site) - 1}`;
  }

  /** Code that records the value of other code, which has no effect, if a recording is on. */
  value(path: Path, source: Node, code: string, details: Details): string {
    return this.ifOn(`${VALUE}(${this.add(path, 'value', source, details)},${CALL},${code})`);
  }

  pass(path: Path, kind: 'statement' | 'iteration', source: Node, details?: Details): string {
    return this.ifOn(`${PASS}(${this.add(path, kind, source, details)},${CALL})`);
  }

  /** What goes before and after an expression to record its value. */
  around(path: Path, source: Node, details: Details): [string, string] {
    const site = this.add(path, 'value', source, details);
    const { type } = unwrap(path.node);
    // An assignment would give an anonymous function a name.
    return this.options.isDormant && !/(Function|Class)Expression$/.test(type)
      ? [`(${HELD}=(`, `),${CALL}&&${VALUE}(${site},${CALL},${HELD}),${HELD})`]
      : [`${VALUE}(${site},${CALL},(`, '))'];
  }

  /** Code that records each variable of a pattern. */
  variables(path: Path, pattern: Node | null, source: Node, role?: 'shown'): string[] {
    return namesOfPattern(pattern).map((name) => {
      const isOwn = isLocal(name, path.scope) || path.node.type === 'VariableDeclarator';
      const code = isOwn || this.options.isModule ? name : `${bindingOf(name)}.current()`;
      return this.value(path, source, code, { name, role });
    });
  }

  /** Names that nothing inside this node will use. Parents take theirs first. */
  temporaries(path: Path, count: number): string[] {
    let outer: Path | undefined = path;
    while (outer && outer !== path.callable && !this.free.has(outer)) outer = outer.parent;
    const first = (outer && outer !== path.callable && this.free.get(outer)) || 0;
    const owner = this.ownerOf(path)!;
    this.free.set(path, first + count);
    owner.temporaries = Math.max(owner.temporaries, first + count);
    return Array.from({ length: count }, (_, at) => temporary(first + at));
  }

  /** The variables that an owner's code uses, some with their first values. */
  localsOf({ temporaries, isHome, depth }: Owner): string[] {
    const own = Array.from({ length: temporaries }, (_, at) => temporary(at));
    return [HELD, ...own, ...(isHome ? [`${homeAt(depth)}=${CALL}`] : [])];
  }

  private ifOn(code: string): string {
    return this.options.isDormant ? `${CALL}&&${code}` : code;
  }

  private declarationOf(
    name: string,
    path: Path,
    user: Owner,
  ): Pick<RecordSite, 'within' | 'declarer'> | undefined {
    const construct = name === 'this' ? holderOfThis(path) : scopeOf(name, path.scope)?.path;
    if (!construct || (this.options.isModule && construct === this.root)) return undefined;
    const { start, end } = this.sourceNear(construct);
    const isCallable = isFunction(construct.node) || name === 'this';
    const declarer = this.owners.get(isCallable ? construct : construct.callable);
    if (declarer === user) return { within: { start, end } };
    for (let inner = user; declarer && inner !== declarer && inner.outer; inner = inner.outer)
      inner.needsHome = inner.outer.isHome = true;
    return { within: { start, end }, declarer: declarer?.site ?? -1 };
  }
}
