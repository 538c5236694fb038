// Finds the calls that declare tests, suites and hooks.
import type { CallExpression, Node } from 'oxc-parser';
import type { Dialect, SyntaxProblem } from '../../protocol/code';
import type { TestOutline, TestSite } from '../../protocol/instrumented';
import { namesOfPattern, namesOfStatement, withoutExport } from '../syntax/declarations';
import { isProblem, parse } from '../syntax/parse';
import { isFunction, isLocal, pathsOf, unwrap, withWrappers, type Path } from '../syntax/tree';

const KINDS: [TestSite['kind'], RegExp][] = [
  ['test', /^[xf]?(it|test|specify)$/],
  ['suite', /^[xf]?(describe|suite|context)$/],
  ['hook', /^((before|after|around)(All|Each)?|setup|teardown|suite(Setup|Teardown))$/],
];
const MODIFIER =
  /^(only|skip|todo|each|for|concurrent|sequential|shuffle|fails|failing|skipIf|runIf|prop)$/;
const RUNS_CALLBACK = /^(forEach|map|flatMap)$/;
/** What `each` fills in. */
const PLACEHOLDER = /%[a-zA-Z#$%]|\$[\w.#]+/;

/** What a top-level name stands for: an export of a module, all of it (`*`), or nothing known. */
type Origin = { name: string; from: string } | undefined;

const kindOf = (name: string): TestSite['kind'] | undefined =>
  KINDS.find(([, names]) => names.test(name))?.[0];

const keyOf = (node: Node): string =>
  node.type === 'Identifier' ? node.name : node.type === 'Literal' ? String(node.value) : '';

/** `it.only.each(rows)` is `['it', 'only', 'each']`. */
function wordsOf(given: Node): string[] {
  const node = unwrap(given);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression') return [...wordsOf(node.object), keyOf(node.property)];
  if (node.type === 'TaggedTemplateExpression') return wordsOf(node.tag);
  return node.type === 'CallExpression' ? wordsOf(node.callee) : [''];
}

function requiredBy(given: Node | null): string | undefined {
  const node = given && unwrap(given);
  if (node?.type === 'AwaitExpression') return requiredBy(node.argument);
  if (node?.type === 'ImportExpression') return keyOf(node.source);
  const isRequire = node?.type === 'CallExpression' && keyOf(node.callee) === 'require';
  return isRequire && node.arguments[0] ? keyOf(node.arguments[0]) : undefined;
}

function originsIn(body: readonly Node[]): Map<string, Origin> {
  const origins = new Map<string, Origin>();
  for (const node of body.map(withoutExport)) {
    for (const name of namesOfStatement(node)) origins.set(name, undefined);
    for (const each of node.type === 'ImportDeclaration' ? node.specifiers : []) {
      const name = each.type === 'ImportSpecifier' ? keyOf(each.imported) : '*';
      origins.set(each.local.name, { name, from: keyOf((node as { source: Node }).source) });
    }
    for (const { id, init } of node.type === 'VariableDeclaration' ? node.declarations : []) {
      const value = init && unwrap(init);
      const member = value?.type === 'MemberExpression' ? value : undefined;
      const from = requiredBy(member?.object ?? init);
      const [base = '', method] = value?.type === 'CallExpression' ? wordsOf(value) : [];
      if (id.type === 'Identifier' && from !== undefined)
        origins.set(id.name, { name: member ? keyOf(member.property) : '*', from });
      else if (id.type === 'Identifier' && method === 'extend')
        origins.set(id.name, origins.has(base) ? origins.get(base) : { name: base, from: '' });
      for (const each of from !== undefined && id.type === 'ObjectPattern' ? id.properties : [])
        for (const local of each.type === 'Property' ? namesOfPattern(each.value) : [])
          origins.set(local, { name: keyOf((each as { key: Node }).key), from: from! });
    }
  }
  return origins;
}

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function titleOf(first: Node, isTable: boolean, text: string): Pick<TestSite, 'title' | 'pattern'> {
  const node = unwrap(first);
  const isText = node.type === 'Literal' && typeof node.value === 'string';
  const parts = isText
    ? [node.value as string]
    : node.type === 'TemplateLiteral'
      ? node.quasis.map(({ value }) => value.cooked ?? '')
      : ['', ''];
  const fixed = isTable ? parts.flatMap((part) => part.split(PLACEHOLDER)) : parts;
  const written = isFunction(node) ? '' : text.slice(node.start, node.end).replace(/^`|`$/g, '');
  return { title: isText ? parts[0]! : written, pattern: fixed.map(escaped).join('[^]*') };
}

export interface FoundTests extends TestOutline {
  calls: CallExpression[];
}

export const callbackOf = ({ arguments: given }: CallExpression): Node | undefined =>
  given.map(unwrap).find(isFunction);

/** Whether each function around it is a suite's, or a loop's. */
function isDirect(path: Path, sites: readonly TestSite[], indices: Map<Node, number>): boolean {
  for (let { callable } = path; callable; callable = callable.callable) {
    const { parent, key } = withWrappers(callable);
    if (key !== 'arguments' || parent?.node.type !== 'CallExpression') return false;
    const site = sites[indices.get(parent.node) ?? -1];
    if (site ? site.kind !== 'suite' : !RUNS_CALLBACK.test(wordsOf(parent.node).at(-1)!))
      return false;
  }
  return true;
}

export function findTests(paths: readonly Path[], text: string): FoundTests {
  const origins = originsIn(paths.flatMap(({ node, parent }) => (parent ? [] : node)));
  const found: FoundTests = { sites: [], calls: [], hasOnly: false, isConcurrent: false };
  const { sites, calls } = found;
  const indices = new Map<Node, number>();
  for (const path of paths) {
    const { node } = path;
    if (node.type !== 'CallExpression' || withWrappers(path).key === 'callee') continue;
    const [root = '', ...members] = wordsOf(node.callee);
    const parent = sites.findLastIndex(({ end }) => end >= node.end);
    const isLocalName = isLocal(root, path.scope);
    const isSubtest = isLocalName && members.join() === 'test' && parent >= 0 && !!callbackOf(node);
    const origin = origins.has(root) ? origins.get(root) : { name: root, from: '' };
    if (!isSubtest && (isLocalName || !origin)) continue;
    // `test.describe` and `runner.it` are what their last name says.
    const isWhole = origin?.name === '*';
    const isNamespaced =
      (isWhole || isSubtest || origin?.name === 'test') && kindOf(members[0] ?? '');
    const name = isNamespaced ? members.shift()! : isWhole ? root : origin!.name;
    const kind = kindOf(name) ?? (isWhole && origin.from === 'node:test' ? 'test' : undefined);
    const [first, second] = node.arguments;
    const isTitled = !!first && (!!second || first.type.endsWith('Literal'));
    if (!kind || !first || !members.every((each) => MODIFIER.test(each))) continue;
    if (kind === 'hook' ? !callbackOf(node) : !isTitled && !callbackOf(node)) continue;

    const isTable = members.includes('each') || members.includes('for');
    const options = node.arguments.filter(({ type }) => type === 'ObjectExpression');
    const words = [...members, ...options.map(({ start, end }) => text.slice(start, end))].join();
    found.hasOnly ||= /\bonly\b/.test(words) || name.startsWith('f');
    found.isConcurrent ||= /\bconcurren/.test(words);
    if (kind !== 'hook' && !isSubtest && origin!.from) found.from ??= origin!.from;
    sites.push({
      kind,
      start: node.start,
      end: node.end,
      inside: callbackOf(node)?.start ?? node.end,
      ...titleOf(first, isTable, text),
      ...(parent >= 0 && { parent }),
      isDirect: isDirect(path, sites, indices),
    });
    indices.set(node, calls.push(node) - 1);
  }
  return found;
}

export function outlineTests(
  text: string,
  { language }: Dialect,
): TestOutline | { error: SyntaxProblem } {
  const parsed = parse(text, language);
  if (isProblem(parsed)) return { error: parsed };
  const paths = parsed.program().body.flatMap((node) => pathsOf(node, true));
  const { calls: _, ...outline } = findTests(paths, text);
  return outline;
}
