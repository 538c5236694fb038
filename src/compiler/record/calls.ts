// Has a function tell the recorder of each of its calls: its beginning, its arguments and its end.
import type { Node } from 'oxc-parser';
import { namesOfPattern, targetOfParameter } from '../syntax/declarations';
import { isFunction, type AnyFunction, type Path } from '../syntax/tree';
import { BODY_LAYER, giveBlock, STEP_LAYER } from '../transform/edits';
import { fitsInBlock, nameOfFunction } from './functions';
import { BASE, CALL, homeAt, OUTER, RECORDER } from './names';
import type { SiteTable } from './site-table';

function argumentsOf(table: SiteTable, inside: Path, source: AnyFunction): string[] {
  const node = inside.node as AnyFunction;
  const isReal = (parameter: Node): boolean => !('name' in parameter && parameter.name === 'this');
  const written = (source.params as Node[]).filter(isReal);
  return (node.params as Node[]).filter(isReal).flatMap((parameter, index) => {
    const at = written[index] ?? source;
    const names = namesOfPattern(parameter);
    const target = targetOfParameter(parameter);
    if (target.type === 'Identifier')
      return [table.value(inside, at, target.name, { name: target.name, role: 'argument' })];
    const rebuilt = target.type === 'ArrayPattern' ? `[${names.join()}]` : `{${names.join()}}`;
    const whole = node.type === 'ArrowFunctionExpression' ? rebuilt : `arguments[${index}]`;
    return [
      table.value(inside, at, whole, { role: 'argument' }),
      ...names.map((name) => table.value(inside, at, name, { name })),
    ];
  });
}

/** A derived class's constructor has its `this` only once it has called `super`. */
function thisOf(table: SiteTable, inside: Path, source: Node, usesThis: boolean): string[] {
  const holder = inside.parent?.node;
  const tell = (role?: 'made'): string =>
    table.value(inside, { ...source, end: source.start + 1 }, 'this', { name: 'this', role });
  if (inside.node.type === 'ArrowFunctionExpression') return [];
  if (holder?.type !== 'MethodDefinition')
    return usesThis ? [`new.target?${tell('made')}:${tell()}`] : [];
  if (holder.kind !== 'constructor') return [tell()];
  const declared = inside.parent!.parent!.parent!.node;
  return 'superClass' in declared && declared.superClass ? [] : [tell('made')];
}

/** Gives what finishes the function, once all that is in it has been visited. */
export function recordCalls(
  table: SiteTable,
  path: Path,
  source: Node,
): ((usesThis: boolean) => void) | undefined {
  const node = path.node as AnyFunction;
  const { body } = node;
  if (!body || !fitsInBlock(node) || !isFunction(source)) return undefined;
  const isAsync = (node.async && !node.generator) || undefined;
  const details = { kind: 'function', name: nameOfFunction(path), isAsync } as const;
  const owner = table.addOwner(path, details, source);
  const scope = {
    names: (node.params as Node[]).flatMap(namesOfPattern),
    parent: path.scope,
    path,
  };
  const inside = { ...path, callable: path, scope };
  const told = argumentsOf(table, inside, source);
  const isBlock = body.type === 'BlockStatement';
  const statement = isBlock ? [] : [table.pass(inside, 'statement', source.body ?? source)];

  return (usesThis) => {
    const { edits, options } = table;
    const home = owner.needsHome
      ? [table.value(inside, source, homeAt(owner.depth - 1), { role: 'home' })]
      : [];
    const first = [...home, ...thisOf(table, inside, source, usesThis), ...told, ...statement];
    const locals = [
      `${OUTER}=${RECORDER}.current()`,
      `${CALL}=${RECORDER}.enter(${BASE}+${owner.site})`,
      ...table.localsOf(owner),
    ];
    const opening = `;var ${locals.join()};try{${first.join()};`;
    const closing = `}catch(${OUTER}e){${RECORDER}.fail(${CALL},${OUTER}e);throw ${OUTER}e}finally{${RECORDER}.leave(${CALL},${OUTER})}`;
    if (!isBlock) {
      giveBlock(node, options.blocks, edits);
      return edits.wrap(body, `{${opening}`, `${closing}}`, BODY_LAYER + 0.4);
    }
    // After all that is inserted at the body's start, such as the passing on of its call.
    const directive = body.body.findLast((each) => 'directive' in each && each.directive);
    const span = { start: directive?.end ?? body.start + 1, end: body.end - 1 };
    if (span.start < span.end) edits.wrap(span, opening, closing, STEP_LAYER + 1);
    else edits.wrap(span, opening + closing, '');
  };
}
