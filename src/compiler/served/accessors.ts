// The table through which evaluated code reads and assigns a served module's variables.
import type { Node } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { namesOfStatement, withoutExport } from '../syntax/declarations';
import { freeName, useOf } from '../syntax/references';
import { isTypeOnly, unwrap, type Path } from '../syntax/tree';
import type { Edits } from '../transform/edits';

const VALUE = `${SIGIL}${SIGIL}value`;

/** Each name, and whether it may be assigned to. */
export type Variables = Map<string, boolean>;

export const tableOf = (variables: Variables): string =>
  `{${Array.from(variables, ([name, isWritable]) => {
    const write = isWritable ? `,(${VALUE})=>{${name}=${VALUE}}` : '';
    return `${name}:[()=>${name}${write}]`;
  }).join()}}`;

/** For names that must not be mentioned. Without it, one would be taken for a global. */
export function refusalsOf(names: readonly string[]): string {
  const refusal = (name: string): string =>
    `"${name}":[()=>{throw new globalThis.ReferenceError("${name} cannot be read in the page: Next takes this file apart")}]`;
  return `{${[...new Set(names)].map(refusal).join()}}`;
}

/** TypeScript leaves nothing of these, or may not. */
const mayVanish = (node: Node): boolean =>
  isTypeOnly(node) ||
  node.type === 'TSModuleDeclaration' ||
  (node.type === 'TSEnumDeclaration' && node.const);

const RUNE = /^\$(state|derived|props|bindable|effect|inspect|host)$/;

export function runeOf(node: Node | null | undefined): string | undefined {
  const call = node && unwrap(node);
  if (call?.type !== 'CallExpression') return undefined;
  const { callee } = call;
  const [name, member] =
    callee.type === 'MemberExpression' ? [callee.object, callee.property] : [callee];
  if (name.type !== 'Identifier' || !RUNE.test(name.name)) return undefined;
  return member?.type === 'Identifier' ? `${name.name}.${member.name}` : name.name;
}

export interface Rules {
  /** What the source says, which leaves a tool's own names out. */
  words: ReadonlySet<string>;
  /** The project's tools have yet to see it, and go by what it uses and how it declares things. */
  isSource: boolean;
  isSvelte: boolean;
  /** The framework replaces it. */
  isComponent(name: string): boolean;
}

const PROJECT_PATH = /^(\.|[@~]\/|#|\$lib\b)/;

/** As `name()` or `name.member()`, or as a template's tag. */
function isCalled(path: Path): boolean {
  const { key } = path.key === 'object' ? path.parent! : path;
  return key === 'callee' || key === 'tag';
}

/** A constant is given `let`, so that it can be evaluated again. */
function mayLoosen(
  statement: Node,
  node: Node & { type: 'VariableDeclaration' },
  rules: Rules,
): boolean {
  if (node.kind !== 'const' || rules.isSvelte) return false;
  // Next wants its settings and its fonts as constants.
  const isCall = node.declarations.some(
    ({ init }) => init && unwrap(init).type === 'CallExpression',
  );
  return !rules.isSource || (statement === node && !isCall);
}

/** `trees` are the paths of each top-level statement. */
export function moduleVariables(
  trees: readonly (readonly Path[])[],
  rules: Rules,
  edits: Edits,
): Variables {
  const [used, called, assigned] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const path of trees.flat()) {
    const name = !path.isType && path.key !== 'local' && freeName(path);
    if (name) (useOf(path) === 'write' ? assigned : isCalled(path) ? called : used).add(name);
  }
  const variables: Variables = new Map();
  for (const [path] of trees) {
    const statement = path!.node;
    const node = withoutExport(statement);
    const isImport = node.type === 'ImportDeclaration' || node.type === 'TSImportEqualsDeclaration';
    // To mention an import that is only a type would keep it. And a package's function may be a
    // macro, as a font of Next's is, which its compiler allows to be called and nothing else.
    const isOfProject = node.type === 'ImportDeclaration' && PROJECT_PATH.test(node.source.value);
    const isValue = (name: string): boolean => used.has(name) || (isOfProject && called.has(name));
    const names = (mayVanish(node) ? [] : namesOfStatement(node)).filter(
      (name) => rules.words.has(name) && (!isImport || !rules.isSource || isValue(name)),
    );
    let isWritable = node.type === 'ClassDeclaration' && !node.decorators.length;
    if (node.type === 'VariableDeclaration' && rules.isSvelte) {
      const isState = node.declarations.every(({ init }) => runeOf(init)?.startsWith('$state'));
      isWritable = isState && node.kind === 'let' && statement === node;
    } else if (node.type === 'VariableDeclaration') {
      const isFixed = (name: string): boolean => assigned.has(name) || rules.isComponent(name);
      const loosens = names.length > 0 && !names.some(isFixed) && mayLoosen(statement, node, rules);
      if (loosens) edits.replace({ start: node.start, end: node.start + 'const'.length }, 'let');
      isWritable = loosens || node.kind === 'let' || node.kind === 'var';
    }
    for (const name of names) variables.set(name, isWritable && !rules.isComponent(name));
  }
  // A store is read by its name with a `$`.
  for (const name of rules.isSvelte ? [...used, ...called] : [])
    if (name[0] === '$' && variables.has(name.slice(1)) && !RUNE.test(name))
      variables.set(name, false);
  return variables;
}

/** Vue has made a function of `<script setup>`. Gives its body, and the variables in it. */
export function setupVariables(
  paths: readonly Path[],
  words: ReadonlySet<string>,
): { body: Node & { type: 'BlockStatement' }; variables: Variables } | undefined {
  for (const { node, parent } of paths) {
    const key = parent?.node.type === 'Property' && parent.node.key;
    const isSetup = key && key.type === 'Identifier' && key.name === 'setup';
    if (!isSetup || node.type !== 'FunctionExpression' || !node.body) continue;
    const [props] = node.params;
    if (props?.type !== 'Identifier' || props.name !== '__props') continue;
    const entries = node.body.body.flatMap((each) => {
      const isWritable = each.type === 'VariableDeclaration' && each.kind !== 'const';
      return namesOfStatement(each).map((name) => [name, isWritable] as const);
    });
    return { body: node.body, variables: new Map(entries.filter(([name]) => words.has(name))) };
  }
  return undefined;
}
