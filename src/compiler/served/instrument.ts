// Adds what a running application's notes and evaluations need to a module that a dev server serves.
// It adds no line but a last one, and the code runs as it would without it wherever there is no runtime.
import type { Node } from 'oxc-parser';
import { mark, SIGIL } from '../../protocol/marks';
import {
  INERT,
  INERT_RECORDING,
  isComponentName,
  SERVED_GLOBAL,
  type Forwarded,
  type ServedCode,
  type ServedTable,
  type ServeRequest,
} from '../../protocol/served';
import { wordsOf } from '../../protocol/source-text';
import { faithfulNodes } from '../instrument/counterparts';
import { asBlock, consoleMethodOf, watchesIn } from '../instrument/module-code';
import { probeName } from '../probes/probes';
import { Stops } from '../probes/stops';
import { RECORD_PARAMETERS } from '../record/names';
import { literalOf } from '../record/changes';
import { addRecording, listOf, type Recorded } from '../record/record';
import type { RecordOptions } from '../record/site-table';
import { addForwarding } from '../steps/forwarding';
import { namesOfStatement, withoutExport } from '../syntax/declarations';
import { isProblem, parse } from '../syntax/parse';
import { isSeparator, pathsOf, type Path } from '../syntax/tree';
import { matchNodes, pathsIn } from '../transform/align';
import { atStartOf, Edits } from '../transform/edits';
import { offsetsThrough } from '../transform/mappings';
import {
  moduleVariables,
  refusalsOf,
  setupVariables,
  tableOf,
  type Rules,
  type Variables,
} from './accessors';
import { readByBundlers } from './bundler-syntax';
import { mappingsOfMarks } from './marked-map';
import { addWatches } from './watches';

const SELF = `${SIGIL}${SIGIL}module`;
const START = `${SIGIL}${SIGIL}start`;
const frameName = (index: number): string => `${SIGIL}${SIGIL}f${index}`;

/** Next makes other modules of such functions, and forbids them `arguments`. */
const SERVER_FUNCTIONS = /['"]use (server|cache)\b/;
/** It takes these out of a page's bundle, with all that only they use. */
const SERVER_EXPORTS = /\bget(ServerSideProps|StaticProps|StaticPaths)\b/;

type SourceOf = (node: Node) => Node | undefined;

function sourcesOf(paths: readonly Path[], request: ServeRequest): SourceOf {
  const { code, mappings, source, dialect, isBuilt } = request;
  if (!isBuilt || code === source) return (node) => node;
  const matched = matchNodes(
    paths,
    pathsIn(source, dialect),
    offsetsThrough(mappings, code, source),
  );
  const sources = faithfulNodes(paths, code, matched);
  return (node) => sources.get(node);
}

/** The call itself stays where it is, so that a browser's console still names its line. */
function markLogs(paths: readonly Path[], sourceOf: SourceOf, edits: Edits): void {
  for (const { node } of paths) {
    if (node.type !== 'CallExpression' || !node.arguments.length) continue;
    const [method, source] = [consoleMethodOf(node), sourceOf(node)];
    const span = { start: node.arguments[0]!.start, end: node.arguments.at(-1)!.end };
    if (method && source) edits.wrap(span, `...${SELF}.log(${source.start},"${method}",`, ')', 0.8);
  }
}

function markMarkupLogs(offsets: readonly number[], edits: Edits): void {
  for (const start of offsets) {
    const [callee, method] = /^console\.(\w+)/.exec(edits.text.slice(start, start + 20))!;
    edits.replace({ start, end: start + callee.length }, `${SELF}.logger(${start},"${method}")`);
  }
}

function forwardAll(
  trees: readonly (readonly Path[])[],
  {
    chunk,
    sourceOf,
    rules,
    blocks,
  }: { chunk: number; sourceOf: SourceOf; rules: Rules; blocks: Set<Node> },
  edits: Edits,
): Forwarded[] {
  const all: Forwarded[] = [];
  for (const paths of trees) {
    const { node, isType } = paths[0]!;
    const [name] = namesOfStatement(node);
    if (isType || (name && (!rules.words.has(name) || rules.isComponent(name)))) continue;
    const frame = frameName(all.length);
    const { isDefinition, definesClass, handlers, keepsCalls } = addForwarding(paths, {
      frame,
      blocks,
      edits,
    });
    // Their numbers must be none that the engine gives.
    const id = -(chunk * 1000 + all.length);
    if (handlers) all.push({ handlers: { ...handlers, id }, end: (sourceOf(node)?.end ?? 0) - 1 });
    else if (definesClass || (isDefinition && !keepsCalls))
      all.push({ name: name!, kind: definesClass ? 'class' : 'function' });
  }
  return all;
}

/** The top level is left out: tools know components, fonts and routes there by their shape. */
function recordFunctions(
  body: readonly Node[],
  options: Pick<RecordOptions, 'sourceOf' | 'blocks'>,
  edits: Edits,
): Recorded | undefined {
  const paths = asBlock(body, edits.text, []);
  const untouched = readByBundlers(paths);
  const manner = { isModule: true, isDormant: true, onlyFunctions: true, untouched };
  return addRecording(paths, edits, { ...options, ...manner });
}

function importOf({ runtime, code, isBuilt }: ServeRequest, isModule: boolean): string {
  const isCommonJs = /\b(require\s*\(|module\.exports|exports\.)/.test(code);
  // A page may load such a file as a classic script.
  if (!runtime || (isBuilt && !isModule)) return '';
  return isModule || !isCommonJs
    ? `import${JSON.stringify(runtime)};`
    : `require(${JSON.stringify(runtime)});`;
}

export function instrumentServed(request: ServeRequest): ServedCode | undefined {
  const { code, source, dialect, isBuilt, component, chunk, file, version } = request;
  const language = isBuilt ? 'js' : dialect.language;
  const parsed = code.includes('/*«') ? undefined : parse(isBuilt ? code : source, language);
  if (!parsed || isProblem(parsed)) return undefined;
  const all = parsed.program().body.filter((node) => !isSeparator(node));
  const { start = 0, end = Infinity } = component?.script ?? {};
  const body = all.filter((node) => node.start >= start && node.end <= end);
  const first = body.find((node) => !('directive' in node && node.directive));
  if (!first) return undefined;
  const trees = body.map((node) => pathsOf(node, true));
  const paths = trees.flat();
  const sourceOf = sourcesOf(paths, request);
  const rules: Rules = {
    words: wordsOf(source),
    isSource: !isBuilt,
    isSvelte: /\.svelte(\.\w+)?$/.test(file),
    isComponent: (name) => isComponentName(name, source),
  };

  const edits = new Edits(code);
  const isModule = all.some(({ type }) => /^(Im|Ex)port/.test(type));
  const hasServerFunctions = !isBuilt && SERVER_FUNCTIONS.test(source);
  const hidesNames = !isBuilt && !!request.runtime && SERVER_EXPORTS.test(source);
  // A function of an ES module can be called before the module has run.
  for (const node of isModule && !component ? body.map(withoutExport) : [])
    if (node.type === 'FunctionDeclaration' && node.body)
      atStartOf(node.body, `${SELF}||${START}();`, edits);
  // A component's instance sees the names of its module's script too.
  const visible = component ? all.map((node) => pathsOf(node, true)) : trees;
  const variables: Variables = hidesNames ? new Map() : moduleVariables(visible, rules, edits);
  const hidden = hidesNames ? body.flatMap(namesOfStatement) : undefined;
  const accessors = hidden ? refusalsOf(hidden) : tableOf(variables);
  const setup = dialect.framework === 'vue' ? setupVariables(paths, rules.words) : undefined;
  if (setup) atStartOf(setup.body, `${SELF}.instance(${tableOf(setup.variables)});`, edits);
  markLogs(paths, sourceOf, edits);
  markMarkupLogs(component?.logs ?? [], edits);
  const watches = watchesIn(request).filter((each) => each.start >= start && each.end <= end);
  const probes = addWatches(body, watches, { sourceOf, rules }, edits);
  const stops = new Stops(source, SELF, sourceOf, component && [...variables.keys()]);
  stops.add(paths, edits);
  const mayForward = !dialect.framework && !hasServerFunctions && !hidesNames;
  const blocks = new Set<Node>();
  const mayRecord = request.isRecordable && !rules.isSvelte && !hasServerFunctions;
  const recorded = mayRecord ? recordFunctions(body, { sourceOf, blocks }, edits) : undefined;
  const forwarded = mayForward ? forwardAll(trees, { chunk, sourceOf, rules, blocks }, edits) : [];

  const table: ServedTable = {
    chunk,
    file,
    version,
    probes,
    forwarded,
    sites: recorded && listOf(recorded.sites),
    ...(component && { isInstance: true }),
  };
  const names = [
    SELF,
    ...probes.map((_, at) => probeName(at)),
    ...forwarded.map((_, at) => frameName(at)),
  ];
  // A comment's end, or a script's, must not stand in it.
  const json = literalOf(JSON.stringify(table));
  const given = `globalThis.${SERVED_GLOBAL}?.(${json},${accessors})??[...[${names.map(() => 0).join()}].fill(${INERT})${recorded ? `,${INERT_RECORDING}` : ''}]`;
  const aliases = recorded?.variables.filter((each) => each.includes('=')) ?? [];
  const taken = [...names, ...(recorded ? RECORD_PARAMETERS : [])].join();
  const declared = [taken, ...aliases.map((each) => each.replace(/=.*/, ''))].join();
  const opening = component ? `const[${names.join()}]=${given};` : `${SELF}||${START}();`;
  edits.insert(first.start, `;${importOf(request, isModule || !!component)}${opening}`);
  const ending = component
    ? ''
    : `\n${mark(`;var ${declared};function ${START}(){[${taken}]=${given};${aliases.join()}}`)}\n`;
  const served = edits.toString() + ending;
  if (!component && isProblem(parse(served, language)))
    return recorded && instrumentServed({ ...request, isRecordable: false });
  return {
    // A compiler that prints the code anew moves its comments, and marks would then lie.
    code: isBuilt ? served : served.replace(/\/\*[«»].*?\*\//g, (each) => ' '.repeat(each.length)),
    mappings: mappingsOfMarks(served, code.split('\n').length),
    names: [...(hidden ?? variables.keys()), ...(setup?.variables.keys() ?? [])],
    stops: stops.found,
    forwarded,
  };
}
