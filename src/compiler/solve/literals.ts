// The places in a statement that a change can be made at, and how to write a new value there.
import type { Node } from 'oxc-parser';
import type { Language } from '../../protocol/code';
import { literalOf, quote } from '../../protocol/literal';
import { FENCE_INDENT, withoutIndentation } from '../../protocol/marks';
import type { Span } from '../../protocol/span';
import { isValue } from '../probes/live-comments';
import { isProblem, parse } from '../syntax/parse';
import { pathsOf, type Path } from '../syntax/tree';
import type { Part } from './program';

export interface Literal extends Span {
  /** `piece` is a stretch of a template's text. */
  kind: 'primitive' | 'piece' | 'array' | 'object';
  value?: unknown;
  /** The expression whose evaluation shows that it is used. */
  holder: Span;
  /** An array's elements or an object's properties. */
  members: (Span & { key?: string })[];
}

const isNumber = (node: Node): boolean => node.type === 'Literal' && typeof node.value === 'number';

function keyOf(member: Node | null): string | undefined {
  if (member?.type !== 'Property' || member.computed) return undefined;
  return member.key.type === 'Identifier'
    ? member.key.name
    : String((member.key as { value?: unknown }).value);
}

function literalsAt(path: Path, text: string, span: (node: Span) => Span): Literal[] {
  const { node, parent } = path;
  const base = { ...span(node), holder: span(node), members: [] };
  const isSigned = (each: Node | undefined): boolean =>
    each?.type === 'UnaryExpression' && each.operator === '-' && isNumber(each.argument);
  if (
    !isValue(path) ||
    isSigned(parent?.node) ||
    parent?.node.type === 'TaggedTemplateExpression' ||
    parent?.node.type.startsWith('JSX')
  )
    return [];
  if (node.type === 'UnaryExpression' && isSigned(node))
    return [{ ...base, kind: 'primitive', value: -(node.argument as { value: number }).value }];
  if (node.type === 'Literal')
    return 'regex' in node || 'bigint' in node
      ? []
      : [{ ...base, kind: 'primitive', value: node.value }];
  if (node.type === 'TemplateLiteral') {
    // A TypeScript tree counts the backticks and the braces as parts of the pieces.
    return node.quasis.map(({ start, end, value }, at) => {
      const isWide = start === node.start || (at > 0 && node.quasis[0]!.start === node.start);
      const piece = isWide
        ? { start: start + 1, end: end - (text[end - 1] === '`' ? 1 : 2) }
        : { start, end };
      return {
        ...base,
        ...span(piece),
        kind: 'piece',
        value: withoutIndentation(value.cooked ?? ''),
      };
    });
  }
  if (node.type !== 'ArrayExpression' && node.type !== 'ObjectExpression') return [];
  const members: (Node | null)[] =
    node.type === 'ArrayExpression' ? node.elements : node.properties;
  const kind = node.type === 'ArrayExpression' ? 'array' : 'object';
  return members.includes(null)
    ? []
    : [
        {
          ...base,
          kind,
          members: members.map((member) => ({ ...span(member!), key: keyOf(member) })),
        },
      ];
}

/** Their spans are in `text`, which is the part's text as it now stands. */
export function literalsIn({ role }: Part, text: string, language: Language): Literal[] {
  const shift = role ? 1 : 0;
  const code = role ? `(${text}\n)` : text;
  const parsed = parse(code, language);
  const paths = isProblem(parsed)
    ? []
    : parsed.program().body.flatMap((node) => pathsOf(node, true));
  return paths
    .filter(({ parent }) => !(parent && 'directive' in parent.node && parent.node.directive))
    .flatMap((path) =>
      literalsAt(path, code, ({ start, end }) => ({ start: start - shift, end: end - shift })),
    );
}

export const textOfValue = (value: unknown): string => literalOf(value, () => true);

/** `text` with another value in a literal's place, in the quotes that it had. */
export function withValue(text: string, { kind, start, end }: Literal, value: unknown): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  if (kind === 'piece') {
    const written = quote(String(value), '`').slice(1, -1);
    const lineBreak = new RegExp(`\\r?\\n${FENCE_INDENT}*`).exec(text.slice(start, end))?.[0];
    return (
      before +
      (lineBreak
        ? written.replace(/\\(.)/g, (whole, next) => (next === 'n' ? lineBreak : whole))
        : written) +
      after
    );
  }
  const written =
    typeof value === 'string' ? quote(value, text[start] === '"' ? '"' : "'") : textOfValue(value);
  const isAmbiguous = written.startsWith('-')
    ? before.endsWith('-') || /^\s*(\*\*|\.)/.test(after)
    : written.startsWith('{') && /=>\s*$|^$/.test(before) && after !== '';
  return before + (isAmbiguous ? `(${written})` : written) + after;
}

/** `text` with a member added to an array or an object, laid out as its neighbours are. */
export function withMember(
  text: string,
  { members, start, end, kind }: Literal,
  at: number,
  member: string,
): string {
  const [next, last] = [members[at], members.at(-1)];
  if (!last)
    return `${text.slice(0, start + 1)}${kind === 'object' ? ` ${member} ` : member}${text.slice(start + 1, end).trimStart()}${text.slice(end)}`;
  const gap = /\r?\n[ \t]*$/.exec(text.slice(0, (next ?? last).start))?.[0] ?? ' ';
  if (next) return `${text.slice(0, next.start)}${member},${gap}${text.slice(next.start)}`;
  // A comment at the end of the last member's line stays with that member.
  const [rest = '', comma] = /^(\s*,)?[ \t]*\/\/[^\r\n]*/.exec(text.slice(last.end, end)) ?? [];
  const isAfterComment = rest !== '' && gap !== ' ';
  const added = isAfterComment
    ? `${comma ? '' : ','}${rest}${gap}${member}${comma ? ',' : ''}`
    : `,${gap}${member}`;
  return (
    text.slice(0, last.end) + added + text.slice(last.end + (isAfterComment ? rest.length : 0))
  );
}

/** `text` without a member and its comma. Comments stay. */
export function withoutMember(text: string, { members, end: close }: Literal, at: number): string {
  const { start, end } = members[at]!;
  const [before, after] = [text.slice(0, start), text.slice(end, close)];
  const comma = /^\s*,[ \t]*/.exec(after)?.[0];
  const rest = after.slice(comma?.length) + text.slice(close);
  if (comma === undefined) return before.replace(/,\s*$/, '') + rest;
  return (/^\r?\n/.test(rest) ? before.replace(/\r?\n[ \t]*$/, '') : before) + rest;
}
