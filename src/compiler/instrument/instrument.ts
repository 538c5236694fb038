// Adds probes to a module that its project's tools have built. It only inserts, and adds no line.
import type { Node } from 'oxc-parser';
import {
  CHUNK_ID,
  INSTRUMENTS,
  type Instrumented,
  type InstrumentRequest,
  type ModuleTable,
} from '../../protocol/instrumented';
import { SIGIL } from '../../protocol/marks';
import { addProbes, probeParameters, probePrologue } from '../probes/probes';
import { RECORD_PARAMETERS, RECORDER } from '../record/names';
import { addRecording, listOf } from '../record/record';
import { withoutExport } from '../syntax/declarations';
import { isProblem, parse } from '../syntax/parse';
import { isFunction, unwrap, type Path } from '../syntax/tree';
import { matchNodes, pathsIn } from '../transform/align';
import { atStartOf, Edits } from '../transform/edits';
import { offsetsThrough } from '../transform/mappings';
import { faithfulNodes } from './counterparts';
import { markTests, valuesInTests } from './in-tests';
import { asBlock, consoleMethodOf, watchesIn } from './module-code';
import { sharesState } from './shared-state';
import { callbackOf, findTests } from './test-sites';

const SELF = `${SIGIL}${SIGIL}module`;
const START = `${SIGIL}${SIGIL}start`;

/** That a name holds a function, or a module, is no news. */
function isNews(source: Node, text: string): boolean {
  if (source.type === 'ExpressionStatement')
    return !/^(module\.)?exports\b/.test(text.slice(source.start, source.start + 20));
  if (source.type !== 'VariableDeclaration') return true;
  return source.declarations.some(({ init }) => {
    const value = init && unwrap(init);
    const callee = value?.type === 'CallExpression' && value.callee;
    const isRequire = callee && callee.type === 'Identifier' && callee.name === 'require';
    return !value || !(isFunction(value) || value.type === 'ClassExpression' || isRequire);
  });
}

function markLogs(paths: readonly Path[], sources: ReadonlyMap<Node, Node>, edits: Edits): void {
  for (const { node } of paths) {
    if (node.type !== 'CallExpression' || !consoleMethodOf(node)) continue;
    const [last, source] = [node.arguments.at(-1), sources.get(node)];
    if (!last || !source) continue;
    if (last.type === 'SpreadElement')
      edits.wrap(last.argument, `${SELF}.logsAll(${source.start},`, ')', 0.8);
    else edits.wrap(last, `${SELF}.logs(${source.start},`, ')', 0.8);
  }
}

export function instrument(request: InstrumentRequest): Instrumented | undefined {
  const { code, mappings, source, dialect, isTestFile, records } = request;
  const parsed = parse(code, 'js');
  if (isProblem(parsed)) return undefined;
  const { body } = parsed.program();
  const watches = watchesIn(request);
  const paths = asBlock(body, code, watches);
  const written = pathsIn(source, dialect);
  const sources = faithfulNodes(
    paths,
    code,
    matchNodes(paths.slice(1), written, offsetsThrough(mappings, code, source)),
  );
  // What goes before a declaration must go before its `export`.
  for (const node of body)
    if (node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'VariableDeclaration')
      node.declaration.start = node.start;

  const edits = new Edits(code);
  const tests = isTestFile ? findTests(written, source) : undefined;
  // A function of an ES module can be called before the module has run.
  const isModule = body.some(({ type }) => /^(Im|Ex)port/.test(type));
  for (const node of isModule ? body.map(withoutExport) : [])
    if (node.type === 'FunctionDeclaration' && node.body)
      atStartOf(node.body, `${SELF}||${START}();`, edits);
  if (tests) markTests(paths, sources, tests, SELF, edits);
  markLogs(paths, sources, edits);
  const sourceOf = (node: Node): Node | undefined => sources.get(node);
  const more = tests && valuesInTests(written, tests, source);
  const probing = {
    isLive: true,
    watches,
    sourceOf,
    shows: (node: Node) => isNews(node, source),
    more,
  };
  const probed = addProbes(paths, probing, new Set(), edits) ?? {
    probes: [],
    points: [],
    loops: [],
  };
  for (const probe of isTestFile ? probed.probes : []) probe.isDetailed = true;
  sources.set(paths[0]!.node, { ...paths[0]!.node, end: source.length });
  const recorded = records
    ? addRecording(paths, edits, { sourceOf, blocks: new Set(), isModule: true })
    : undefined;
  for (const [at, call] of (recorded && tests?.calls.entries()) ?? []) {
    const site = recorded!.sites.find(
      ({ kind, start }) => kind === 'function' && start === callbackOf(call)?.start,
    );
    const { kind, title } = tests!.sites[at]!;
    const callee = source.slice(call.callee.start, call.callee.end);
    if (site) site.name = kind === 'hook' ? callee : `${kind} ${JSON.stringify(title)}`;
  }

  const table: ModuleTable = { ...probed, sites: recorded && listOf(recorded.sites), isTestFile };
  const names = [SELF, ...(recorded ? RECORD_PARAMETERS : []), ...probeParameters(probed)].join();
  // The flags and the recorder's aliases are the module's, so their declarations are taken apart.
  const variables = recorded?.variables ?? [];
  const setUp = probePrologue(probed) + variables.join();
  const declared = [
    ...new Set(probePrologue(probed).match(new RegExp(`${SIGIL}${SIGIL}r\\w*(?==)`, 'g'))),
    ...variables.map((each) => each.replace(/=.*/, '')),
  ];
  const address = isModule ? ',import.meta.url' : '';
  const given = `${INSTRUMENTS}(globalThis,${CHUNK_ID},${JSON.stringify(JSON.stringify(table))}${address})`;
  const opening = /^#!.*\r?\n/.exec(code)?.[0].length ?? 0;
  atStartOf({ start: opening - 1, body }, `${SELF}||${START}();`, edits);
  const ending = [
    recorded ? `;${RECORDER}.away(0,0)` : '',
    `var ${[names, ...declared].join()}`,
    `function ${START}(){[${names}]=${given};${setUp.replaceAll('var ', '')}}`,
  ];
  // Tools look for a source map on the last line.
  const instrumented = edits.toString();
  const map =
    /\n\/\/# source(Mapping)?URL=[^\n]*(\n\/\/#[^\n]*)*\s*$/.exec(instrumented)?.index ??
    instrumented.length;
  return {
    code: `${instrumented.slice(0, map)}\n${ending.join(';')}${instrumented.slice(map)}`,
    points: probed.points,
    bodies: written.flatMap(({ node, callable }) =>
      isFunction(node) && node.body && !callable
        ? { start: node.body.start, end: node.body.end }
        : [],
    ),
    sharesState: sharesState(written, tests),
  };
}
