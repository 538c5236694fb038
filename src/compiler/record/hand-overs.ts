// Has code tell the recorder what it is about to call, and with what. A built-in or a package may change that.
import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { isAnonymous, keepStatementApart } from '../names/bind-names';
import { isQuotable } from '../syntax/references';
import { unwrap, type Path } from '../syntax/tree';
import { constantKey, readAgain } from './changes';
import { CALL, RECORDER } from './names';
import type { SiteTable } from './site-table';
import { canWrap, VALUE_LAYER } from './values';

const HOLDS_NOTHING =
  /^(Literal|TemplateLiteral|(Binary|Unary|Update|(Arrow)?Function)Expression)$/;
const UNKNOWN = 'void 0';

/** Code that follows a path such as `a.b.c` again, and runs no getter. */
function followAgain(given: Node, path: Path): string | undefined {
  const keys: string[] = [];
  let node = unwrap(given);
  for (; node.type === 'MemberExpression'; node = unwrap(node.object)) {
    const key = keyOf(node, path);
    if (!key) return undefined;
    keys.unshift(key);
  }
  const root = readAgain(node, path);
  return root && keys.length ? `${RECORDER}.at(${[root, ...keys].join()})` : root;
}

const keyOf = (
  { property, computed }: Node & { type: 'MemberExpression' },
  path: Path,
): string | undefined => constantKey(property, computed) ?? followAgain(property, path);

/** `isWrapped` says of a receiver whether it stands in a call of the recorder's, which V8 does not quote from. */
export function recordHandOver(
  table: SiteTable,
  path: Path,
  node: CallExpression | NewExpression,
  isWrapped: (receiver: Node) => boolean,
): void {
  const { edits, options } = table;
  const source = table.sourceNear(path);
  const args = node.arguments as Node[];
  let callee = unwrap(node.callee);
  if (callee.type === 'SequenceExpression') callee = unwrap(callee.expressions.at(-1)!);
  const isPrivate =
    callee.type === 'MemberExpression' && callee.property.type === 'PrivateIdentifier';
  const isSuper = (callee.type === 'MemberExpression' ? callee.object : callee).type === 'Super';
  if (isPrivate || isSuper || isAnonymous(callee) || source.type.startsWith('JSX')) return;
  const isImported = 'callee' in source && unwrap(source.callee).type === 'Identifier';
  const method =
    callee.type === 'MemberExpression' && node.type === 'CallExpression' && !isImported && callee;
  if (!method && args.every((each) => HOLDS_NOTHING.test(unwrap(each).type))) return;

  const receiver = method && unwrap(method.object);
  // A literal's methods are the language's, and change nothing that anyone holds.
  if (receiver && receiver.type.endsWith('Literal')) return;
  const isKept = !!receiver && isWrapped(receiver) && (!args.length || !readAgain(receiver, path));
  const [kept] = isKept ? table.temporaries(path, 1) : [];
  // A bundler's getter for an import does nothing else.
  const imported = isImported && /^[\w$.]+$/.exec(edits.text.slice(callee.start, callee.end));
  const isMember = callee.type === 'MemberExpression' && options.isModule;
  const target = method
    ? `${kept ?? followAgain(method.object, path) ?? UNKNOWN},${keyOf(method, path) ?? UNKNOWN}`
    : `${UNKNOWN},${(isMember && imported && imported[0]) || followAgain(callee, path) || UNKNOWN}`;
  const head = `${table.add(path, 'change', source)},${CALL},${target}`;
  const tell = (names: readonly string[]): string =>
    `${CALL}&&${RECORDER}.calls(${[head, ...names].join()})`;

  if (kept) {
    const closing = args.length ? '))' : `),${CALL}&&${RECORDER}.willCall(${head}),${kept})`;
    edits.wrap(receiver as Node, `(${kept}=(`, closing, VALUE_LAYER - 0.1);
  }
  if (!args.length) {
    // To spread even nothing makes a call slower.
    if (!kept && canWrap(path) && !isQuotable(path) && !!receiver && !!readAgain(receiver, path)) {
      keepStatementApart(path, edits);
      edits.wrap(node, `(${tell([])},`, ')', VALUE_LAYER - 0.2);
    } else if (!kept) edits.insert(node.end - 1, `...(${tell([])},${RECORDER}.none)`);
  } else if (args.some(({ type }) => type === 'SpreadElement')) {
    const span = { start: args[0]!.start, end: args.at(-1)!.end };
    edits.wrap(span, `...${RECORDER}.all(${head},`, ')', 0.7);
  } else {
    const names = table.temporaries(path, args.length);
    for (const [at, argument] of args.entries()) {
      const name = names[at]!;
      const opening = `(${name}=${isAnonymous(argument) ? `${RECORDER}.first` : ''}(`;
      edits.wrap(argument, opening, at < args.length - 1 ? '))' : `),${tell(names)},${name})`, 0.7);
    }
  }
}
