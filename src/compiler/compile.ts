import type { Node } from 'oxc-parser';
import type { Step } from '../protocol/code';
import type { Compiled, CompileRequest } from '../protocol/compiler-messages';
import { mark, SIGIL } from '../protocol/marks';
import { Edits } from './edits';
import { isProblem, parse } from './parse';
import { isModuleSyntax } from './references';
import { compileStep } from './step';
import { stripTypes } from './strip-types';
import { hasUseStrict, pathsOf } from './tree';

const isSeparator = (node: Node): boolean =>
  node.type === 'ExpressionStatement' &&
  node.expression.type === 'Identifier' &&
  node.expression.name === SIGIL;

/** TypeScript drops an import whose names are only types, and with it the module's effects. */
function dropImports(step: Step, unneeded: ReadonlySet<string>): void {
  if (!step.import?.names.length) return;
  step.import.names = step.import.names.filter(([local]) => !unneeded.has(local));
  if (!step.import.names.length) delete step.import;
}

export function compile({ text, dialect, isStrict, picked }: CompileRequest): Compiled {
  const source = text.replace(/^#!.*/, (line) => ' '.repeat(line.length));
  // Picked statements do not show which imports the rest of their file needs.
  const stripped = stripTypes(source, picked ? { ...dialect, keepsImports: true } : dialect);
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
  const unneeded = new Set(picked?.unneededImports);
  const steps: Step[] = [];
  let statement = -1;
  for (const paths of trees) {
    const { node } = paths[0]!;
    if (isSeparator(node)) statement++;
    if (isSeparator(node) || node.type === 'EmptyStatement') {
      edits.blank(node);
      continue;
    }
    const step: Step = { statement, ...compileStep(paths, edits) };
    const disposes = stripped.disposals.get(step.declares[0]?.[0] ?? '');
    if (disposes) step.disposes = disposes;
    if (statement >= 0) dropImports(step, unneeded);
    steps.push(step);
  }
  // The line break ends any comment on the last line.
  // Each function made here holds the context that has the runtime, which the last entry forces
  // into being. The worker learns from the runtime's collection that the chunk is gone.
  const code = `${mark('return[')}${edits.toString()}\n${mark(`()=>${SIGIL}]`)}`;
  return { chunk: { code, steps, isModule, mappings: stripped.mappings } };
}
