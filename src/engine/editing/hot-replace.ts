// A component is replaced by its framework's hot reloading, which keeps its state. To define it again
// as a function would render nothing, and a change of its hooks would break the page.
import type { Statement } from '../../protocol/code';
import { isComponentName } from '../../protocol/served';
import type { Run, Span } from '../api/public-types';
import { frameworkOf, scriptBlocks } from '../components/script-blocks';
import type { Document } from '../documents/document';
import { pick } from '../documents/picking';
import { Entry } from '../margin/entry';
import { spotAt } from '../margin/error-notes';
import { oneHit } from '../margin/hits';
import { showRefusal } from '../margin/refusal';
import type { Session } from '../session/session';
import type { Target } from '../targets/target';
import { within } from '../within';
import type { Workspace } from '../workspace';

const WAIT_MS = 10_000;

function isFrameworks(
  { kind, declares, hasJsx, start, end }: Statement,
  document: Document,
): boolean {
  const { text } = document.now;
  if (frameworkOf(document.file))
    return kind === 'function' || kind === 'declaration' || kind === 'import';
  const isDefinition = declares.length > 0 || /^export\s+default\b/.test(text.slice(start, end));
  return (
    (!!hasJsx && isDefinition) ||
    (kind !== 'import' && declares.some((name) => isComponentName(name, text)))
  );
}

/** Nothing if the selection is to be evaluated as any other. Without one, the whole file is replaced. */
export async function hotReplace(
  document: Document,
  selections: readonly Span[] | undefined,
  { workspace, session, target }: { workspace: Workspace; session: Session; target: Target },
): Promise<Run | undefined> {
  const { served } = session.modules;
  const [running] = served.of(document);
  if (!running) return undefined;
  const snapshot = document.now;
  const { text } = snapshot;
  const statements = await workspace.outlineOf(document, text);
  const { dialect } = workspace.traitsOf(document, text);
  const whole = document.markupOf(text) ?? text;
  const blocks = dialect.framework && scriptBlocks(whole, dialect.framework);
  const isInMarkup = ({ start }: Span): boolean =>
    !!blocks && !blocks.some((block) => block.start <= start && start <= block.end);
  const isWhole = !selections || selections.some(isInMarkup);
  const picked = isWhole
    ? []
    : await pick(selections, { text, statements, dialect, compiler: workspace.compiler });
  if (!isWhole && !picked.some((each) => !each.isPart && isFrameworks(each, document)))
    return undefined;

  const { margin } = workspace;
  const at = spotAt(document, snapshot, picked[0]?.start ?? selections?.[0]?.start ?? 0);
  const problem = statements.find(({ error }) => error)?.error;
  margin.dropRefusals(document);
  if (problem) {
    const spot = spotAt(document, snapshot, problem.offset);
    return {
      status: 'error',
      ran: [],
      error: showRefusal(margin, 'SyntaxError', problem.message, spot),
    };
  }
  let words = 'This text is running already';
  if (whole !== running.whole) {
    const started = served.next(document).then(() => true);
    target.replace!(document.file, whole);
    // Vue renders a new template with the script that it has.
    const wait = text === running.text ? 500 : WAIT_MS;
    words = (await within(wait, started)) ? 'Replaced by hot reloading' : 'Given to the dev server';
  }
  const entry = Entry.at(at, undefined, { kind: 'info', hits: oneHit(words) });
  if (entry) margin.addRefusal(entry);
  return { status: 'ok', ran: [snapshot.lines.lineAt(at.offset)] };
}
