// Writes the text that a toolchain builds for an evaluation: see protocol/built-code.ts. Every statement
// stays on its line, so that the toolchain's errors name the right one.
import {
  AWAIT,
  CONTEXT,
  EPILOGUE,
  REGION,
  shownName,
  VIEW,
  type Framework,
  type Regions,
} from '../../protocol/built-code';
import type { Chunk, Statement } from '../../protocol/code';
import { SEPARATOR, SIGIL } from '../../protocol/marks';
import type { Span } from '../../protocol/span';
import { MOUNT_HOOK } from '../components/remarks';
import { blank, scriptBlocks, type ScriptBlock } from '../components/script-blocks';
import { declarersOf, type Code } from './needs';

const region = (index: number): string => `${REGION}(${index});`;

export const isRuneModule = (file: string): boolean => /\.svelte\.[jt]s$/.test(file);

/** The names of its source that a chunk still declares. */
export const namesIn = ({ steps }: Chunk): Set<string> =>
  new Set(
    steps.flatMap((step) => (step.import?.names ?? step.declares).map(([name]) => shownName(name))),
  );

export const viewsOf = ({ kind, declares }: Statement): string =>
  declares
    .filter((name) => kind === 'declaration' && name !== 'default')
    .map((name) => `${VIEW}("${name}",()=>${name});`)
    .join('');

/** Svelte makes a signal only of what is assigned to somewhere, and the next evaluation may be that place. */
export function keepingReactive(statements: readonly Statement[], text: string): string {
  const sourceOf = ({ start, end }: Span): string => text.slice(start, end);
  const isLegacy = statements.some((each) => /^\$\s*:/.test(sourceOf(each)));
  const pattern = isLegacy ? /^(export\s+)?let\s/ : /^let\s[^]*\$(state|props)\b/;
  const isExported = (name: string): boolean =>
    statements.some(
      (each) => each.kind === 'other' && each.isModular && each.uses.includes(name),
    ) || statements.some((each) => each.declares.includes('default') && each.uses.includes(name));
  const names = statements
    .filter(
      (each) =>
        pattern.test(sourceOf(each)) &&
        (isLegacy ||
          !/\.\.\.|^let\s+\w+\s*(:.*)?=\s*\$props/.test(sourceOf(each).replace(/\$state[^]*/, ''))),
    )
    .flatMap(({ declares }) => declares.filter((name) => !isExported(name)));
  if (!names.length) return '';
  return `()=>{${names.map((name) => `${name}=${name}`).join(';')}};${isLegacy ? `$:[${names.join()}];` : ''}`;
}

export interface Selection extends Code {
  file: string;
  /** For a component: its whole text. */
  markup?: { text: string; framework: Framework };
  /** Imported names that must outlast the removal of types. */
  keptImports: readonly string[];
}

export interface RegionText {
  /** What the toolchain gets, and the same with a component's tags blank. */
  text: string;
  script: string;
  regions: Pick<Regions, 'running' | 'declared'>;
}

/** A component's compiler needs all that its script declares. A plugin needs what the statements name. */
function contextOf({ statements, running, markup, file, text }: Selection): Set<Statement> {
  const declarers = declarersOf(statements);
  const used = running.flatMap(({ uses, usesLater }) => [...uses, ...usesLater]);
  const isNeeded = (each: Statement): boolean =>
    each.declares.length > 0 ||
    each.kind === 'type' ||
    /^(define[A-Z]|withDefaults)/.test(text.slice(each.start, each.start + 12));
  const wanted =
    markup || isRuneModule(file)
      ? statements.filter(isNeeded)
      : used.flatMap((name) => declarers.get(name) ?? []);
  const taken = new Set(running.flatMap(({ declares }) => declares));
  const context = new Set<Statement>();
  for (const statement of wanted) {
    if (statement.declares.some((name) => taken.has(name))) continue;
    for (const name of statement.declares) taken.add(name);
    context.add(statement);
  }
  return context;
}

const hidingAwaits = ({ awaits = [], needsParentheses }: Statement, source: string): string =>
  awaits
    .map((at) => at - (needsParentheses ? 1 : 0))
    .reduce(
      (text, at) =>
        text.startsWith('await', at)
          ? text.slice(0, at) + AWAIT + text.slice(at + AWAIT.length)
          : text,
      source,
    );

class Writer {
  text = '';
  script = '';
  readonly running: Regions['running'] = [];

  constructor(private readonly selection: Selection) {}

  add(code: string, inScript = code): void {
    this.text += code;
    this.script += inScript;
  }

  /** `limit` is the end of its block, past which a closing tag has become a semicolon. */
  addRunning(statement: Statement, limit = Infinity): void {
    const { text, markup, file, running } = this.selection;
    const { start, end, needsParentheses, declares } = statement;
    let source = hidingAwaits(statement, text.slice(start, Math.min(end, limit)));
    if (markup && MOUNT_HOOK.test(source))
      source = source.replace(/^\w+/, (hook) => 'void'.padEnd(hook.length));
    const [open, close] = needsParentheses ? ['(', '\n)'] : ['', ''];
    const at = running.indexOf(statement);
    this.add(region(at) + open);
    this.running[at] = { start: this.text.length, end: this.text.length + source.length, declares };
    // Vue takes the call away, and with it the value.
    const props =
      markup?.framework === 'vue' && /^(defineProps|withDefaults)\b/.test(source) ? '__props;' : '';
    const views = markup || isRuneModule(file) ? viewsOf(statement) : '';
    this.add(`${source}${close};${props}${views}${region(CONTEXT)}`);
  }
}

export function writeRegions(selection: Selection): RegionText {
  const { text, statements, running, markup, file, keptImports } = selection;
  const isReactive = !!markup || isRuneModule(file);
  const context = contextOf(selection);
  const byStart = new Map(statements.map((each) => [each.start, each]));
  const inPlace = new Map<Statement, Statement>();
  /** Pieces of statements, and code in comments. */
  const parts: Statement[] = [];
  for (const each of running) {
    const whole = byStart.get(each.start);
    if (whole?.key === each.key && !each.needsParentheses) inPlace.set(whole, each);
    else parts.push(each);
  }
  const declared = new Set([...running, ...context].flatMap(({ declares }) => declares));
  const used = new Set(running.flatMap(({ uses, usesLater }) => [...uses, ...usesLater]));
  // Without a declaration, a plugin would take the scope's name for one that it provides.
  const undeclared = [...used].filter(
    (name) =>
      !declared.has(name) && (declarersOf(statements).has(name) || selection.isInScope?.(name)),
  );

  const blocks: ScriptBlock[] = markup
    ? scriptBlocks(markup.text, markup.framework)
    : [{ start: 0, end: text.length, tag: '', isModuleLevel: false }];
  const main = blocks.findLast(({ isModuleLevel }) => !isModuleLevel) ?? blocks.at(-1);
  const writer = new Writer(selection);
  let done = 0;
  const copyTo = (
    offset: number,
    form = (gap: string) => gap.replaceAll(SEPARATOR, '  '),
  ): void => {
    writer.add(form(text.slice(done, offset)));
    done = offset;
  };
  for (const block of blocks) {
    copyTo(block.start - block.tag.length, blank);
    writer.add(block.tag, blank(block.tag));
    done = block.start;
    const inside = statements.filter(({ start }) => block.start <= start && start < block.end);
    // After the file's first comments, which can be pragmas.
    copyTo(inside[0]?.start ?? block.start);
    writer.add(region(CONTEXT));
    for (const statement of inside) {
      copyTo(statement.start);
      const runs = inPlace.get(statement);
      if (runs) writer.addRunning(runs, block.end);
      else if (context.has(statement))
        writer.add(
          `${hidingAwaits(statement, text.slice(statement.start, statement.end))};${isReactive ? viewsOf(statement) : ''}`,
        );
      else writer.add(blank(text.slice(statement.start, statement.end)));
      done = Math.min(statement.end, block.end);
    }
    copyTo(block.end);
    if (!markup || /\/\/.*$/.test(writer.text.slice(-1000))) writer.add('\n');
    if (block === main) {
      for (const part of parts) writer.addRunning(part);
      if (undeclared.length) writer.add(`var ${undeclared.join()};`);
      writer.add(`${SIGIL}kept(${keptImports.join()});`);
      if (markup?.framework === 'svelte' || isRuneModule(file))
        writer.add(keepingReactive([...context, ...running], text));
    }
    writer.add(region(EPILOGUE));
    if (markup) writer.add('</script>', blank('</script>'));
  }
  const regions = { running: writer.running, declared: [...declared, ...undeclared] };
  return { text: writer.text, script: writer.script, regions };
}
