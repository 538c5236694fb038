import { compileFunction } from 'node:vm';
import type { Step, SyntaxProblem } from '../protocol/code';
import type { Compiled, CompileRequest } from '../protocol/compiler-messages';
import { positionOfEarlyError } from '../protocol/early-error';
import { mark, MarkTable, SIGIL } from '../protocol/marks';
import { renameBindings } from './built/hidden-names';
import { planBuilt, type Plan } from './built/plan';
import { prepareBuilt } from './built/prepare';
import { markReadNamespaces } from './names/namespace-uses';
import { Stops } from './probes/stops';
import { compileStep } from './steps/step';
import { isProblem, parse } from './syntax/parse';
import { isModuleSyntax } from './syntax/references';
import { hasUseStrict, isSeparator, pathsOf, type Path } from './syntax/tree';
import { counterparts } from './transform/align';
import { Edits } from './transform/edits';
import { stripTypes } from './transform/strip-types';

/** TypeScript drops an import whose names are only types, and with it the module's effects. */
function dropImports(step: Step, unneeded: ReadonlySet<string>): void {
  if (!step.import?.names.length) return;
  step.import.names = step.import.names.filter(([local]) => !unneeded.has(local));
  if (!step.import.names.length) delete step.import;
}

/** The worker would find it too, but only once the edit had taken the old notes away. */
function earlyErrorIn(code: string): SyntaxProblem | undefined {
  try {
    compileFunction(code);
    return undefined;
  } catch (error) {
    const { name, message } = error as Error;
    // The worker's Node may be newer than this one, and know more of regular expressions.
    if (name !== 'SyntaxError' || /\(\?[ims-]+:.*Invalid group$|Duplicate capture/.test(message))
      return undefined;
    return {
      message,
      offset: new MarkTable(code).plainOffset(positionOfEarlyError(error as Error, code)),
    };
  }
}

function planBySeparators(trees: readonly (readonly Path[])[]): Plan {
  let statement = -1;
  return {
    owners: trees.map(([path]) => (isSeparator(path!.node) ? void statement++ : statement)),
  };
}

export function compile({
  text,
  dialect,
  isStrict,
  picked,
  records,
  forwards,
  watches = [],
  built,
  facts,
}: CompileRequest): Compiled {
  const source = text.replace(/^#!.*/, (line) => ' '.repeat(line.length));
  // Picked statements do not show which imports the rest of their file needs.
  const stripped = built
    ? prepareBuilt(built, source, dialect)
    : stripTypes(source, picked ? { ...dialect, keepsImports: true } : dialect, facts);
  if (isProblem(stripped)) return { error: stripped };
  const parsed = parse(stripped.code, 'js');
  if (isProblem(parsed)) {
    return { error: stripped.mappings === undefined ? parsed : { ...parsed, offset: 0 } };
  }

  const { body } = parsed.program();
  const hasStatement = body.some(({ type }) => /^(Import|Export)/.test(type));
  let strict = isStrict || hasStatement || hasUseStrict(body);
  let trees = body.map((node) => pathsOf(node, strict));
  const isModule = hasStatement || trees.some((paths) => paths.some(isModuleSyntax));
  if (isModule && !strict) {
    strict = true;
    trees = body.map((node) => pathsOf(node, true));
  }

  const edits = new Edits(stripped.code);
  const unneeded = new Set([
    ...(picked?.unneededImports ?? []),
    ...(dialect.keepsImports ? [] : (facts?.onlyTypes ?? [])),
  ]);
  const probing = picked ?? { isLive: false, watches };
  const isProbed = probing.isLive || probing.watches.length > 0;
  const sourceOf =
    isProbed || records || forwards ? counterparts(trees, source, stripped, dialect) : undefined;
  const additions = {
    probing: isProbed && sourceOf ? { ...probing, sourceOf } : undefined,
    sourceOf: records ? sourceOf : undefined,
    forwards,
    stops: forwards ? new Stops(source, `${SIGIL}.stops`, sourceOf!) : undefined,
  };
  const declared = new Set<string>();
  const steps: Step[] = [];
  const { owners, renames } = built
    ? planBuilt(trees, built, stripped, source)
    : planBySeparators(trees);
  for (const [at, paths] of trees.entries()) {
    const { node } = paths[0]!;
    const statement = owners[at];
    if (statement === undefined || node.type === 'EmptyStatement') {
      edits.blank(node);
      continue;
    }
    const step: Step = { statement, ...compileStep(paths, edits, additions) };
    // An enum that comes again in one text adds to the first.
    if (step.declares.some(([name]) => declared.has(name))) delete step.startsAnew;
    for (const [name] of step.declares) declared.add(name);
    const disposes = stripped.disposals.get(step.declares[0]?.[0] ?? '');
    if (disposes) step.disposes = disposes;
    if (statement >= 0 || !picked) dropImports(step, unneeded);
    if (dialect.takesWhole && step.import?.names.some(([, name]) => name === '*'))
      step.import.takesWhole = dialect.takesWhole;
    if (renames) renameBindings(step, renames);
    steps.push(step);
  }
  // A live file's other statements are not here to be seen.
  if (!picked?.isLive) markReadNamespaces(steps, trees);
  // The line break ends any comment on the last line.
  // Each function made here holds the context that has the runtime, which the last entry forces
  // into being. The worker learns from the runtime's collection that the chunk is gone.
  const code = `${mark('return[')}${edits.toString()}\n${mark(`()=>${SIGIL}]`)}`;
  const chunk = {
    code,
    steps,
    isModule,
    mappings: stripped.mappings,
    stops: additions.stops?.found,
  };
  return { chunk, earlyError: picked?.isLive ? earlyErrorIn(code) : undefined };
}
