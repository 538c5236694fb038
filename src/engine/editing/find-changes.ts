// "Edit value": gathers the code behind a value, and has the solver look for changes to it.
import { LineIndex } from '../../protocol/line-index';
import { FENCE_INDENT } from '../../protocol/marks';
import type { Change, ModuleText, Problem, Solution } from '../../protocol/solving';
import type { FileEdit, Offers } from '../api/offer-types';
import type { ValueRef } from '../api/value-types';
import { resolveSpecifier } from '../building/resolution';
import type { Document } from '../documents/document';
import { modeOf } from '../evaluation/compile-statements';
import { CompilerProcess } from '../processes/compiler-process';
import { askValue } from '../supervisor/ask-worker';
import type { Supervisor } from '../supervisor/supervisor';
import type { ValueAccess } from '../values/value-access';
import { within } from '../within';
import type { Workspace } from '../workspace';

interface Parts {
  workspace: Workspace;
  supervisor: Supervisor;
  values: ValueAccess;
}

const MAX_MODULES = 100;
const MAX_ROUNDS = 50;
/** The solver stops itself well before this, unless the program's code keeps it from that. */
const PATIENCE_MS = 15_000;
const CONTEXT = 40;

async function gather(
  workspace: Workspace,
  root: Document,
): Promise<{ documents: Document[]; modules: ModuleText[] }> {
  const documents = [root];
  const modules: ModuleText[] = [];
  for (const document of documents) {
    const { text } = document === root ? root.now : document.read();
    const statements = await workspace.outlineOf(document, text);
    const traits = workspace.traitsOf(document, text);
    const imports: ModuleText['imports'] = {};
    for (const specifier of statements.flatMap(({ specifiers = [] }) => specifiers)) {
      const found = await resolveSpecifier(
        { specifier, from: document.file, mode: 'import' },
        workspace,
      );
      if (found.kind !== 'source' || /[\\/]node_modules[\\/]/.test(found.file)) continue;
      const imported = workspace.documents.at(found.file);
      if (!documents.includes(imported) && documents.length < MAX_MODULES) documents.push(imported);
      if (documents.includes(imported)) imports[specifier] = documents.indexOf(imported);
    }
    modules.push({
      text,
      dialect: traits.dialect,
      isStrict: modeOf(traits, text, statements).isStrict,
      imports,
      values: {},
    });
  }
  return { documents, modules };
}

/** The places at which the value may have been what it is, the likeliest first. */
async function targetsOf(
  { workspace, values }: Parts,
  document: Document,
  ref: ValueRef,
): Promise<Problem['target'][]> {
  const { root } = ref;
  const { text } = document.now;
  const statements = await workspace.outlineOf(document, text);
  if (!('result' in root)) {
    const code = 'name' in root ? root.name : 'watch' in root ? root.watch : '';
    const declarer = statements.findLast(({ declares }) =>
      declares.includes(/^[\w$]*/.exec(code)![0]),
    );
    return [text.length, ...(declarer ? [declarer.end] : [])].map((after) => ({ code, after }));
  }
  const { note, entry } = values.resultOf(ref) ?? {};
  const { owner } = entry ?? {};
  const span = owner?.snippet.span;
  if (!note || !owner || !span || note.stale)
    throw new Error('That note is stale. Evaluate its statement again.');
  if (entry?.spot)
    throw new Error(
      'Only the value of a top-level statement can be edited, and not a log or a value from inside one.',
    );
  const { declares } = owner.statement;
  if (!declares.length) return [{ span: { start: span.start, end: span.end } }];
  // A note holds the very object, which later statements may have changed.
  const code = declares.length === 1 ? declares[0]! : `({ ${declares.join(', ')} })`;
  return [span.end, text.length].map((after) => ({ code, after }));
}

function describe({ start, end, text }: Change, document: Document, whole: string): FileEdit {
  const head = /[^\r\n]*$/.exec(whole.slice(Math.max(0, start - CONTEXT), start))![0];
  const tail = /^[^\r\n]*/.exec(whole.slice(end, end + CONTEXT))![0];
  const shown = (middle: string): string =>
    `${head.length === CONTEXT ? '…' : ''}${head}${middle}${tail}${tail.length === CONTEXT ? '…' : ''}`
      .replace(/\s*\n\s*/g, ' ')
      .trim();
  const replaced = whole.slice(start, end);
  return {
    file: document.name,
    start,
    end,
    text,
    replaced,
    line: new LineIndex(whole).lineAt(start),
    before: shown(replaced),
    after: shown(text),
  };
}

/** A line that is added to an indented fence, or taken from it, would need the Markdown around it. */
function crossesIndentation(
  { start, end, text }: Change,
  { text: whole, dialect }: ModuleText,
): boolean {
  const isIndented = whole[whole.lastIndexOf('\n', start - 1) + 1] === FENCE_INDENT;
  const crosses = new RegExp(`[\\r\\n${FENCE_INDENT}]`).test(text + whole.slice(start, end));
  return !!dialect.isMarkdown && isIndented && crosses;
}

export async function findChanges(parts: Parts, ref: ValueRef, wanted: string): Promise<Offers> {
  const { workspace, supervisor, values } = parts;
  const root = workspace.documents.named(ref.file);
  const targets = await targetsOf(parts, root, ref);
  const actual = await values.literal(ref);
  const [member] = await askValue(
    supervisor,
    'describe',
    { paths: [await values.pathOf(ref)] },
    'The value is gone.',
  );
  if (member?.access === undefined)
    throw new Error('No code reaches that value, so no change to it can be verified.');
  const { documents, modules } = await gather(workspace, root);
  const solver = new CompilerProcess(() => undefined);

  async function solve(problem: Problem): Promise<Exclude<Solution, { needs: object }>> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const solution = await within(PATIENCE_MS, solver.call('solve', problem));
      if (!solution) break;
      if (!('needs' in solution)) return solution;
      for (const { module, name } of solution.needs) {
        const path = { root: { file: documents[module]!.file, name }, steps: [] };
        modules[module]!.values[name] = await askValue(
          supervisor,
          'literal',
          { path, isPlain: true },
          '',
        ).catch(() => null);
      }
    }
    return { refusal: 'The code behind that value takes too long to run again and again.' };
  }

  try {
    for (const target of targets) {
      const solution = await solve({ modules, target, access: member.access, actual, wanted });
      if ('offers' in solution) {
        const safe = solution.offers.filter(
          (changes) => !changes.some((each) => crossesIndentation(each, modules[each.module]!)),
        );
        if (!safe.length)
          throw new Error('That change would span lines of an indented fence. Make it by hand.');
        const offers = safe.map((changes) =>
          changes.map((each) =>
            describe(each, documents[each.module]!, modules[each.module]!.text),
          ),
        );
        return { ...solution, offers };
      }
      if (!solution.isMismatch || target === targets.at(-1)) throw new Error(solution.refusal);
    }
    throw new Error('That value has no code behind it.');
  } finally {
    solver.stop();
  }
}
