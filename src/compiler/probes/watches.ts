// Compiles live comments. Their expressions can stand anywhere, so care is taken not to change them.
import type { Node } from 'oxc-parser';
import type { ProbeCode, Watch } from '../../protocol/code';
import { markPattern, SIGIL } from '../../protocol/marks';
import { unicodeEscape } from '../../protocol/source-text';
import { bindingOf, bindNames, isAnonymous, keepStatementApart } from '../names/bind-names';
import { isProblem, parse } from '../syntax/parse';
import { freeName, isQuotable } from '../syntax/references';
import { pathsOf, unwrap, withWrappers, type Path } from '../syntax/tree';
import { Edits, WATCH_LAYER } from '../transform/edits';

/** As V8 would print it in a message. */
export function quoted(expression: Node, text: string): string {
  const node = unwrap(expression);
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      return typeof node.value === 'string' ? `"${node.value}"` : text.slice(node.start, node.end);
    case 'ArrayExpression':
      return `[${node.elements.map((element) => (element ? quoted(element, text) : '')).join()}]`;
    case 'CallExpression':
      return `${quoted(node.callee, text)}(...)`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${quoted(node.left, text)} ${node.operator} ${quoted(node.right, text)})`;
    case 'MemberExpression': {
      const property = quoted(node.property, text);
      return `${quoted(node.object, text)}${node.computed ? `[${property}]` : `.${property}`}`;
    }
    default:
      return '(intermediate value)';
  }
}

/** In `a?.b.c`, to take `a?.b` out would make `.c` fail where it is now skipped. */
export function cutsChain(path: Path): boolean {
  if (path.key !== 'object' && path.key !== 'callee') return false;
  if (path.parent && 'optional' in path.parent.node && path.parent.node.optional) return false;
  for (let { node } = path; node.type === 'MemberExpression' || node.type === 'CallExpression';) {
    if (node.optional) return true;
    node = node.type === 'MemberExpression' ? node.object : node.callee;
  }
  return false;
}

/** `($) => code`, with its names bound as they are where the comment stands. */
function viewOf(code: string, path: Path, names: Set<string>): string | undefined {
  const text = `($)=>(${code.replace(/\s+/g, ' ')})`;
  const parsed = parse(text, 'js');
  const [statement, ...more] = isProblem(parsed) ? [] : parsed.program().body;
  if (!statement || more.length || /\*\/|\/\/|\b(await|yield|import)\b/.test(code))
    return undefined;
  const edits = new Edits(text);
  for (const name of bindNames(pathsOf(statement, path.isStrict, path.scope), edits).names)
    names.add(name);
  // It will stand inside a mark, and marks do not nest.
  return edits.toString().replace(markPattern(), (mark) => mark.slice(mark.indexOf('*/') + 2, -5));
}

export function addWatch(
  path: Path,
  watch: Watch,
  probe: { name: string; code: ProbeCode },
  names: Set<string>,
  edits: Edits,
): void {
  const { name, code } = probe;
  if (cutsChain(path)) {
    code.refusal = 'A value inside an optional chain cannot be shown without changing the chain';
    return;
  }
  const view = watch.code && viewOf(watch.code, path, names);
  if (watch.code && !view)
    code.refusal = 'What follows the ? is not an expression that Gloss can run';
  if (code.refusal) return;

  const { key, parent } = withWrappers(path);
  const method = watch.isTiming ? 'time' : 'watch';
  // The worker takes the wrapping off an error's message.
  if (isQuotable(path))
    code.alias = `${SIGIL}<${quoted(path.node, edits.text).slice(0, 200)}>${SIGIL}`;
  const callee = code.alias
    ? `${name}[${JSON.stringify(code.alias).replace(/[*«\u2028\u2029]/g, unicodeEscape)}]`
    : `${name}.${method}`;
  const opening = `(${callee}(${watch.isTiming ? `${name}.now()` : (view ?? 'null')},(`;
  const holder = parent?.node;
  keepStatementApart(path, edits);
  if (holder?.type === 'Property' && holder.shorthand && key === 'value' && 'name' in holder.key) {
    // The name itself may be replaced by a read that brings its own key, so this adds a spread.
    edits.wrap(holder, '', `,...(${opening}${readAgain(path, names)}))),null)`);
    return;
  }
  // An anonymous function would lose the name that it gets from where it stands.
  const holds =
    holder?.type === 'VariableDeclarator'
      ? holder.id
      : holder && 'left' in holder
        ? holder.left
        : undefined;
  const given = isAnonymous(path.node) && holds?.type === 'Identifier' ? holds.name : undefined;
  if (given) edits.wrap(path.node, `${opening}{${given}:`, `}.${given})))`, WATCH_LAYER);
  else edits.wrap(path.node, opening, ')))', WATCH_LAYER);
}

function readAgain(path: Path, names: Set<string>): string {
  const name = freeName(path);
  return name && names.has(name)
    ? `${bindingOf(name)}.current()`
    : 'name' in path.node
      ? String(path.node.name)
      : 'undefined';
}
