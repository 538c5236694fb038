// Reads `// @stdin "answer"` lines.
import type { Span } from '../api/public-types';

const LINE = /^[ \t]*\/\/[ \t]*@stdin\b(.*)/gm;
const QUOTED = /"((?:\\.|[^\\"])*)"|'((?:\\.|[^\\'])*)'/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code: string | undefined, character: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[character] ?? character),
  );

function answersIn(text: string): string[] {
  return [...text.matchAll(LINE)].flatMap(([, rest = '']) =>
    /^\s*["']/.test(rest)
      ? [...rest.matchAll(QUOTED)].flatMap(([, double, single]) =>
          unescaped(double ?? single!).split('\n'),
        )
      : [rest.trim()],
  );
}

/** Those within `span`, or if it has none, all of the file's. Nothing if the file has none. */
export function scriptedAnswers(text: string, span?: Span): string[] | undefined {
  if (!text.includes('@stdin')) return undefined;
  const near = span ? answersIn(text.slice(span.start, span.end)) : [];
  const answers = near.length ? near : answersIn(text);
  return answers.length ? answers : undefined;
}
