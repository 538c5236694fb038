// Tells from a statement's text which objects it may change. Where in doubt, it may.
import type { Access, Language } from '../../protocol/code';
import { isProblem, parse } from '../syntax/parse';
import { pathsOf } from '../syntax/tree';
import { Flow } from './flow';
import { lastingCodeOf } from './lasting-code';
import { closureOf, type Thing } from './objects';

const MAX_NODES = 3000;

const namesOf = (things: Iterable<Thing>): string[] => [
  ...new Set([...things].flatMap(({ name }) => name ?? [])),
];

export function accessOf(text: string, language: Language): Access | undefined {
  const parsed = parse(text, language);
  if (isProblem(parsed)) return undefined;
  const { body } = parsed.program();
  const paths = body.flatMap((node) => pathsOf(node, true));
  if (paths.length > MAX_NODES) return undefined;
  const flow = new Flow(paths);
  const { objects, assigned } = flow;
  do {
    objects.hasGrown = false;
    for (const node of body) flow.follow(node);
  } while (objects.hasGrown);

  const written = [...objects.written].filter(({ name }) => name !== undefined);
  const deep = written.filter(({ depth }) => depth);
  // Two names may hold one object, so what is stored through one may be changed through the other.
  const stored = written.flatMap(({ name, members }) =>
    deep.some((other) => other.name !== name) ? [...closureOf(members)] : [],
  );
  return {
    writesDeeply: namesOf([...deep, ...stored]),
    writes: namesOf(written),
    passes: namesOf(objects.passed),
    assigns: [...assigned.keys()],
    makes: [...assigned].flatMap(([name, things]) => (namesOf(things).length ? [] : name)),
    ...lastingCodeOf(paths),
  };
}
