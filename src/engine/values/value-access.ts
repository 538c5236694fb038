import { withoutIndentation } from '../../protocol/marks';
import { UNSURE } from '../../protocol/recording';
import type {
  Member,
  Picture,
  Search,
  TablePage,
  TableQuery,
  ValueOperations,
  ValuePath,
} from '../../protocol/values';
import type { Frame, Span } from '../api/public-types';
import type { Source } from '../api/source-types';
import type { TextFormat, ValueNode, ValueRef, Values } from '../api/value-types';
import { locationOf } from '../documents/placements';
import { compileWatch } from '../evaluation/compile-watch';
import { codeOf } from '../markdown/code-of';
import { askValue, type Reachable } from '../supervisor/ask-worker';
import type { Workspace } from '../workspace';
import { peek } from './hovers';
import { Results, type Result } from './results';

const MAX_RESULTS = 2000;
const CSV_ROWS = 5000;
const GONE = 'The value is gone. Evaluate its statement again.';

/** Code that gives a result: the name that it declares, or the expression that it is. */
function codeOfResult({ note, entry: { owner, spot } }: Result): string | undefined {
  if (spot || !owner || note.kind === 'error') return undefined;
  const { declares } = owner.statement;
  if (declares.length) return declares.length === 1 ? declares[0] : `({ ${declares.join(', ')} })`;
  const written = owner.snippet.written.replace(/;$/, '');
  const code = owner.document.isMarkdown ? withoutIndentation(written) : written;
  return /^[\w$.]+$/.test(code) ? code : code.length < 200 ? `(${code})` : undefined;
}

function nameOfRoot(root: ValueRef['root']): string | undefined {
  if ('moment' in root) return 'event' in root ? root.label : root.expression;
  return 'name' in root ? root.name : 'watch' in root ? root.watch : undefined;
}

export class ValueAccess implements Values {
  private readonly pinned: Results;

  constructor(
    private readonly workspace: Workspace,
    private readonly supervisor: Reachable,
    private readonly margin = workspace.margin,
  ) {
    this.pinned = new Results(margin);
  }

  async scope(file: string): Promise<ValueNode[]> {
    const document = this.workspace.documents.find(file);
    if (!document || !this.supervisor.session) return [];
    const members = await this.ask('scope', { file: document.file });
    return members.map((member) =>
      this.nodeOf({ file, root: { name: member.name }, steps: [] }, member),
    );
  }

  async results(file: string): Promise<ValueNode[]> {
    const document = this.workspace.documents.find(file);
    if (!document || !this.supervisor.session) return [];
    const results = this.pinned
      .in(document)
      .filter(({ entry }) => entry.site !== undefined)
      .slice(0, MAX_RESULTS);
    const ids = this.pinned.pin(document, results);
    const members = await this.ask('describe', {
      paths: results.map(({ entry }) => ({ root: { site: entry.site! }, steps: [] })),
    });
    return members.flatMap((member, at) =>
      member
        ? [this.nodeOf({ file, root: { result: ids[at]! }, steps: [] }, member, results[at])]
        : [],
    );
  }

  async watch(file: string, expression: string): Promise<ValueNode> {
    const ref = { file, root: { watch: expression }, steps: [] };
    try {
      return this.nodeOf(ref, await this.evaluateWatch(file, expression));
    } catch (error) {
      return {
        ref,
        name: expression,
        preview: (error as Error).message,
        type: 'error',
        kind: 'property',
        canExpand: false,
      };
    }
  }

  async ofNote(noteId: number): Promise<ValueRef | undefined> {
    const document = this.margin.group(noteId)?.entries[0]?.document;
    const result = document && this.pinned.in(document).find(({ note }) => note.id === noteId);
    return (
      result && {
        file: document.name,
        root: { result: this.pinned.pin(document, [result])[0]! },
        steps: [],
      }
    );
  }

  async ofName(source: Source, offset: number): Promise<(Span & { ref: ValueRef }) | undefined> {
    const { file, text } = codeOf(source);
    const { session } = this.supervisor;
    const document = this.workspace.documents.find(file);
    const found =
      session && document && (await peek(this.workspace, session, { document, text, offset }));
    if (!found) return undefined;
    const { start, end, name, keys } = found;
    // A path can lead through getters and prototypes, as an expression does.
    return {
      start,
      end,
      ref: { file, root: keys.length ? { watch: text.slice(start, end) } : { name }, steps: [] },
    };
  }

  async describe(ref: ValueRef): Promise<ValueNode> {
    const [member] = await this.ask('describe', { paths: [await this.pathOf(ref)] });
    if (!member) throw new Error(GONE);
    return this.nodeOf(ref, member);
  }

  /** Nothing for one that is gone. */
  async describeAll(refs: readonly ValueRef[]): Promise<(ValueNode | undefined)[]> {
    const members = await this.ask('describe', {
      paths: await Promise.all(refs.map((ref) => this.pathOf(ref))),
    });
    return refs.map((ref, at) => (members[at] ? this.nodeOf(ref, members[at]) : undefined));
  }

  async children(ref: ValueRef): Promise<ValueNode[]> {
    const members = await this.ask('children', { path: await this.pathOf(ref) });
    const result = this.resultOf(ref);
    return members.map((member) =>
      this.nodeOf({ ...ref, steps: [...ref.steps, member.step] }, member, result),
    );
  }

  async runGetter(ref: ValueRef): Promise<ValueNode> {
    return this.nodeOf(ref, await this.ask('runGetter', { path: await this.pathOf(ref) }));
  }

  async text(ref: ValueRef, format: TextFormat): Promise<string> {
    if (format !== 'previous')
      return this.ask('text', {
        path: await this.pathOf(ref),
        format: format === 'current' ? 'record' : format,
      });
    const site = this.resultOf(ref)?.entry.owner?.previousSite;
    if (site === undefined)
      throw new Error('There is no earlier run of that statement to compare with.');
    return this.ask('text', { path: { root: { site }, steps: [] }, format: 'record' });
  }

  async literal(ref: ValueRef): Promise<string> {
    return this.ask('literal', { path: await this.pathOf(ref), isPlain: false });
  }

  async copy(noteId: number, format: 'text' | 'json'): Promise<string> {
    const site = this.margin.group(noteId)?.entries.at(-1)?.site;
    if (site === undefined) throw new Error(GONE);
    return this.ask('text', { path: { root: { site }, steps: [] }, format });
  }

  async search(ref: ValueRef, search: Search): ReturnType<Values['search']> {
    const { matches, stopped } = await this.ask('search', {
      path: await this.pathOf(ref),
      ...search,
    });
    const result = this.resultOf(ref);
    return {
      matches: matches.map(({ steps, label, ...member }) => ({
        ...this.nodeOf({ ...ref, steps }, member, result),
        label,
      })),
      stopped,
    };
  }

  async definition(ref: ValueRef): Promise<Frame> {
    const where = await this.ask('definition', { path: await this.pathOf(ref) });
    if (!('chunk' in where)) return { ...where, file: this.workspace.documents.nameOf(where.file) };
    const spot = this.session().placements.spotOf(where);
    if (!spot || spot.snippet.follow(spot.offset) === undefined)
      throw new Error('The code of that function has been deleted.');
    return locationOf(spot);
  }

  async deleteName(file: string, name: string): Promise<void> {
    const document = this.workspace.documents.named(file);
    await this.session().modules?.catchUp(document);
    await this.ask('deleteName', { file: document.file, name });
    document.scope.forget(name);
  }

  async picture(ref: ValueRef): Promise<Picture> {
    return this.ask('picture', {
      path: await this.pathOf(ref),
      file: this.workspace.documents.named(ref.file).file,
    });
  }

  async rows(
    ref: ValueRef,
    page: { start: number; count: number } & TableQuery,
  ): Promise<TablePage> {
    return this.ask('rows', {
      path: await this.pathOf(ref),
      ...page,
      count: Math.min(page.count, CSV_ROWS),
    });
  }

  async csv(ref: ValueRef, query: TableQuery, start: number): ReturnType<Values['csv']> {
    const { text, total } = await this.ask('csv', {
      path: await this.pathOf(ref),
      ...query,
      start,
      count: CSV_ROWS,
    });
    return { text, ...(start + CSV_ROWS < total && { next: start + CSV_ROWS }) };
  }

  profile(): Promise<string> {
    return this.ask('profile', null);
  }

  private session(): NonNullable<Reachable['session']> {
    if (!this.supervisor.session) throw new Error(GONE);
    return this.supervisor.session;
  }

  private ask<Name extends keyof ValueOperations>(
    operation: Name,
    input: Parameters<ValueOperations[Name]>[0],
  ): Promise<ReturnType<ValueOperations[Name]>> {
    return askValue(this.supervisor, operation, input, GONE);
  }

  private async evaluateWatch(file: string, watch: string): Promise<Member> {
    const { workspace } = this;
    const document = workspace.documents.named(file);
    const chunk = await compileWatch(workspace, document, watch, this.session().placements);
    return this.ask('watch', { watch, chunk });
  }

  resultOf({ root }: ValueRef): Result | undefined {
    return 'result' in root ? this.pinned.find(root.result) : undefined;
  }

  async pathOf(ref: ValueRef): Promise<ValuePath> {
    const { root, steps } = ref;
    const { file } = this.workspace.documents.named(ref.file);
    if ('moment' in root) return { root, steps };
    if ('name' in root) return { root: { file, name: root.name }, steps };
    if ('watch' in root) {
      await this.evaluateWatch(ref.file, root.watch);
      return { root: { file, watch: root.watch }, steps };
    }
    const site = this.resultOf(ref)?.entry.site;
    if (site === undefined) throw new Error(GONE);
    return { root: { site }, steps };
  }

  private nodeOf(
    ref: ValueRef,
    { access, ...member }: Member,
    result = this.resultOf(ref),
  ): ValueNode {
    const { root, steps } = ref;
    const given = nameOfRoot(root);
    const code =
      given === undefined
        ? result && codeOfResult(result)
        : given.replace(/^.*[^\w$.[\]].*$/s, '($&)');
    const path = code === undefined || access === undefined ? {} : { path: code + access };
    if (steps.length) return { ...member, ref, ...path };
    if (!result)
      return {
        ...member,
        ref,
        ...path,
        name: given ?? '',
        ...('isUnsure' in root && root.isUnsure && { preview: `${UNSURE} ${member.preview}` }),
      };
    const { note, entry } = result;
    const hasPrevious =
      note.kind === 'value' && !entry.spot && entry.owner?.previousSite !== undefined;
    const name = code?.replace(/^\((.*)\)$/s, '$1').replace(/\s+/g, ' ') ?? note.kind;
    return { ...member, ref, ...path, name, line: note.line, isStale: note.stale, hasPrevious };
  }
}
