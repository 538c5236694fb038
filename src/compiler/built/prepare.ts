// Makes a toolchain's output into the JavaScript that the rest of the compiler takes.
import MagicString from 'magic-string';
import type { BuiltCode } from '../../protocol/built-code';
import type { Dialect, SyntaxProblem } from '../../protocol/code';
import { topLevelBindings } from '../syntax/declarations';
import { isProblem, parse } from '../syntax/parse';
import { pathsOf } from '../syntax/tree';
import { joinMappings, offsetsThrough } from '../transform/mappings';
import { stripTypes, type Stripped } from '../transform/strip-types';
import { unwrapComponent } from './components';
import { applyDefines, definesIn } from './define';

function rewrite({
  code,
  define,
  regions,
}: BuiltCode): Omit<Stripped, 'disposals'> | SyntaxProblem {
  const defines = definesIn(code, define);
  if (!defines.size && !regions?.component) return { code };
  const parsed = parse(code, 'js');
  if (isProblem(parsed)) return parsed;
  const { body } = parsed.program();
  const trees = body.map((node) => pathsOf(node, true));
  const edited = new MagicString(code);
  const declared = new Set(
    body.flatMap((node) => topLevelBindings(node, true).map(([name]) => name)),
  );
  applyDefines(trees.flat(), defines, declared, edited);
  const message = regions?.component && unwrapComponent(trees, regions.component, edited);
  if (message) return { message, offset: 0 };
  if (!edited.hasChanged()) return { code };
  return { code: edited.toString(), mappings: edited.generateMap({ hires: true }).mappings };
}

export function prepareBuilt(
  built: BuiltCode,
  source: string,
  dialect: Dialect,
): Stripped | SyntaxProblem {
  const inSource = (
    problem: SyntaxProblem,
    code: string,
    steps: (string | undefined)[],
  ): SyntaxProblem => ({
    ...problem,
    offset: offsetsThrough(joinMappings(steps), code, source)(problem.offset) ?? 0,
  });
  const rewritten = rewrite(built);
  if (isProblem(rewritten)) return inSource(rewritten, built.code, built.mappings);
  const steps = [rewritten.mappings, ...built.mappings];
  // A toolchain leaves for browsers what Node 20 cannot run, such as decorators.
  const stripped = stripTypes(rewritten.code, { ...dialect, language: 'js', keepsImports: true });
  if (isProblem(stripped)) return inSource(stripped, rewritten.code, steps);
  return { ...stripped, mappings: joinMappings([stripped.mappings, ...steps]) };
}
