// Finds what may leave behaviour in the data that a statement makes: functions, getters and iterators.
import { isFunction, unwrap, withWrappers, type Path } from '../syntax/tree';
import { kindOfMethod } from './methods';

const MAKES_ITERATOR = /^(entries|keys|values|matchAll|from|segment)$/;

function methodOf({ node }: Path): { name: string; receiver: string | undefined } | undefined {
  const callee = node.type === 'CallExpression' && unwrap(node.callee);
  if (!callee || callee.type !== 'MemberExpression') return undefined;
  const receiver = unwrap(callee.object);
  return {
    name: !callee.computed && 'name' in callee.property ? callee.property.name : '',
    receiver: receiver.type === 'Identifier' ? receiver.name : undefined,
  };
}

/** As the callback of `map` is, which is done with when that returns. */
function isCalledOnTheSpot(path: Path): boolean {
  const { parent, key } = withWrappers(path);
  const name = (key === 'arguments' && parent && methodOf(parent)?.name) || '';
  const isPlain = isFunction(path.node) && !path.node.async && !path.node.generator;
  return (
    isPlain &&
    /^(map|filter|flatMap|from|groupBy|sort|toSorted|reduce\w*|find\w*|forEach|some|every|replace\w*|parse|stringify)$/.test(
      name,
    )
  );
}

function isUsedUp(path: Path): boolean {
  const { parent, key } = withWrappers(path);
  return (
    parent?.node.type === 'SpreadElement' ||
    (parent?.node.type === 'ForOfStatement' && key === 'right') ||
    (!!parent && key === 'arguments' && methodOf(parent)?.name === 'from')
  );
}

function isLasting(path: Path): boolean {
  const { node } = path;
  if (isFunction(node)) return !isCalledOnTheSpot(path);
  const method = methodOf(path);
  if (!method) return node.type === 'ClassExpression' || node.type === 'ClassDeclaration';
  if (kindOfMethod(method.name) === 'dangerous' || !method.name) return true;
  const givesArray = method.receiver === 'Object' || method.receiver === 'Array';
  return MAKES_ITERATOR.test(method.name) && !givesArray && !isUsedUp(path);
}

const isInCall = ({ callable }: Path): boolean =>
  !!callable && (!isCalledOnTheSpot(callable) || isInCall(callable));

export function lastingCodeOf(paths: readonly Path[]): {
  makesCode: boolean;
  callsMakeCode: boolean;
} {
  const lasting = paths.filter((path) => !path.isType && isLasting(path));
  const runsLater = ({ node }: Path): boolean => isFunction(node) && (node.async || node.generator);
  return {
    makesCode: lasting.length > 0,
    callsMakeCode: lasting.some((path) => isInCall(path) || runsLater(path)),
  };
}
