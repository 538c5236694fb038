// Finds the expression before the last dot of a text. No parser takes code that is half typed, so this
// goes by words and brackets.
import { NAME } from '../../protocol/patterns';

interface Token {
  /** A `group` is a pair of brackets with all between them, and its text is the first. */
  kind: 'name' | 'literal' | 'template' | 'group' | 'sign';
  text: string;
  start: number;
  end: number;
}

const SPACE = /(?:\s+|\/\/.*(?=[\r\n])|\/\*[^]*?\*\/)+/y;
const WORD = new RegExp(`#?${NAME}`, 'uy');
const NUMBER = /0[box]\w*|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?\d+)?\w*/iy;
const STRING = /'(?:\\[^]|[^\\'\n])*'|"(?:\\[^]|[^\\"\n])*"/y;
const PATTERN = /\/(?:\\.|\[(?:\\.|[^\\\]\n])*\]|[^\\/[\n])+\/\w*/y;
const TEMPLATE_PART = /(?:\\[^]|\$(?!\{)|[^\\`$])*(?:`|\$\{)/y;
const SIGN = /\.\.\.|\?\.(?!\d)|=>|\+\+|--|[^]/y;
const BEFORE_A_VALUE =
  /^(await|case|default|delete|do|else|extends|in|instanceof|new|of|return|throw|typeof|void|yield)$/;
const BEFORE_A_CONDITION = /^(for|if|while|with)$/;

const isDot = (token: Token | undefined): boolean => token?.text === '.' || token?.text === '?.';

function isKeyword(tokens: readonly Token[], at: number, words: RegExp): boolean {
  const token = tokens[at];
  return token?.kind === 'name' && words.test(token.text) && !isDot(tokens[at - 1]);
}

function endsValue(tokens: readonly Token[], at: number): boolean {
  const token = tokens[at];
  if (!token) return false;
  if (token.text === '!') return token.start === tokens[at - 1]?.end && endsValue(tokens, at - 1);
  if (token.kind !== 'group')
    return token.kind !== 'sign' && !isKeyword(tokens, at, BEFORE_A_VALUE);
  return token.text !== '{' && !isKeyword(tokens, at - 1, BEFORE_A_CONDITION);
}

/** Those inside the last bracket that is open. Nothing if the text ends in a string or a comment. */
function tokensAtEnd(text: string): Token[] | undefined {
  const open: { opener: Token; outer: Token[] }[] = [];
  let tokens: Token[] = [];
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const isThere = pattern.test(text);
    if (isThere) at = pattern.lastIndex;
    return isThere;
  };
  const enter = (opener: Token): void => {
    open.push({ opener, outer: tokens });
    tokens = [];
  };
  const goOnInTemplate = (opener: Token): boolean => {
    if (!take(TEMPLATE_PART)) return false;
    if (text[at - 1] === '`') tokens.push({ ...opener, end: at });
    else enter(opener);
    return true;
  };
  for (take(SPACE); at < text.length; take(SPACE)) {
    const start = at;
    const token = (kind: Token['kind']): Token => ({
      kind,
      text: text.slice(start, at),
      start,
      end: at,
    });
    if (text.startsWith('//', at) || text.startsWith('/*', at)) return undefined;
    const mayBePattern = !endsValue(tokens, tokens.length - 1);
    if (take(WORD)) tokens.push(token('name'));
    else if (take(NUMBER) || take(STRING) || (mayBePattern && take(PATTERN)))
      tokens.push(token('literal'));
    else if (take(/['"]/y)) return undefined;
    else if (take(/`/y)) {
      if (!goOnInTemplate(token('template'))) return undefined;
    } else if (take(/[([{]/y)) enter(token('group'));
    else if (open.length && take(/[)\]}]/y)) {
      const { opener, outer } = open.pop()!;
      tokens = outer;
      if (opener.kind === 'group') tokens.push({ ...opener, end: at });
      else if (!goOnInTemplate(opener)) return undefined;
    } else if (take(SIGN)) tokens.push(token('sign'));
  }
  return tokens;
}

/** In `f<T>(`, from the `>` to the `f`. Where those are no type arguments, it stays. */
function beforeTypeArguments(tokens: readonly Token[], last: number): number {
  if (tokens[last]?.text !== '>' || tokens[last]?.end !== tokens[last + 1]?.start) return last;
  for (let at = last, depth = 0; at > 0; at--) {
    const { kind, text, start } = tokens[at]!;
    if (kind === 'sign' && !/^([<>,.|&]|=>)$/.test(text)) break;
    depth += text === '>' ? 1 : text === '<' ? -1 : 0;
    if (!depth) return tokens[at - 1]!.end === start ? at - 1 : last;
  }
  return last;
}

/** The first token of the chain of members and calls that ends with this one. */
function startOfChain(tokens: readonly Token[], last: number): number {
  let at = last;
  let isCalled = false;
  for (;;) {
    const { kind, text } = tokens[at]!;
    const mayFollow = text === '!' || kind === 'template' || (kind === 'group' && text !== '{');
    const previous = text === '(' ? beforeTypeArguments(tokens, at - 1) : at - 1;
    if (at > 1 && isDot(tokens[previous])) at -= 2;
    else if (mayFollow && endsValue(tokens, previous)) at = previous;
    else return isCalled && isKeyword(tokens, at - 1, /^new$/) ? at - 1 : at;
    isCalled ||= text === '(';
  }
}

/**
 * `prefix` is the part of a name that ends the text, and `receiver` the code whose member it is to be.
 * Nothing where no name can stand.
 */
export function receiverAtEnd(text: string): { receiver?: string; prefix: string } | undefined {
  const tokens = tokensAtEnd(text);
  if (!tokens) return undefined;
  const last = tokens.at(-1);
  const isTouching = last?.end === text.length;
  if (isTouching && last.kind !== 'name' && last.kind !== 'sign') return undefined;
  const prefix = isTouching && last.kind === 'name' ? tokens.pop()!.text : '';
  if (!isDot(tokens.at(-1))) return { prefix };
  const end = tokens.length - 2;
  if (end < 0) return undefined;
  const receiver = text.slice(tokens[startOfChain(tokens, end)]!.start, tokens[end]!.end);
  return { receiver, prefix };
}
