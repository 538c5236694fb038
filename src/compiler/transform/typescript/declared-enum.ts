// The members of a `const enum` that has no object as the program runs. tsc writes them in where they are used.
import ts from 'typescript';
import type { TypeAnswer, TypedFile } from '../../../protocol/compiler-messages';
import { behindImports, smallProgram } from './small-program';

const MAX_DEPTH = 5;

/** For a namespace, the enums in it. */
function membersOf(
  checker: ts.TypeChecker,
  given: ts.Symbol | undefined,
  depth = 0,
): object | undefined {
  const symbol = behindImports(checker, given);
  if (!symbol || depth > MAX_DEPTH) return undefined;
  if (symbol.flags & ts.SymbolFlags.ConstEnum) {
    const members = symbol
      .declarations!.filter(ts.isEnumDeclaration)
      .flatMap((each) => [...each.members]);
    return Object.fromEntries(
      members.map((each) => [
        checker.getSymbolAtLocation(each.name)?.name,
        checker.getConstantValue(each),
      ]),
    );
  }
  const inner = symbol.flags & ts.SymbolFlags.Module ? checker.getExportsOfModule(symbol) : [];
  const entries = inner
    .map((each) => [each.name, membersOf(checker, each, depth + 1)])
    .filter(([, members]) => members);
  return entries.length ? Object.fromEntries(entries) : undefined;
}

export function declaredEnum({
  name,
  ambient,
  ...file
}: TypedFile & { name: string; ambient: string[] }): TypeAnswer<string | undefined> {
  const { checker, source, ...origin } = smallProgram(file, () => [name], ambient);
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Namespace | ts.SymbolFlags.Alias;
  const members = membersOf(checker, checker.resolveName(name, source, meaning, false));
  return { answer: members && JSON.stringify(members), ...origin };
}
