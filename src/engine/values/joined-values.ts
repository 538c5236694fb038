import type { ValueRef, Values } from '../api/value-types';
import type { ValueAccess } from './value-access';

/** The worker's values and the tests' as one. Only the worker has scopes, and the past is that of whoever `recorded` last. */
export function joinValues(
  worker: ValueAccess,
  tests: ValueAccess,
  recorded: () => ValueAccess,
): Values {
  const of = (ref: ValueRef): Values =>
    'moment' in ref.root ? recorded() : tests.resultOf(ref) ? tests : worker;
  return {
    scope: (file) => worker.scope(file),
    watch: (file, expression) => worker.watch(file, expression),
    ofName: (source, offset) => worker.ofName(source, offset),
    deleteName: (file, name) => worker.deleteName(file, name),
    results: async (file) =>
      (await Promise.all([worker.results(file), tests.results(file)]))
        .flat()
        .sort((a, b) => a.line! - b.line!),
    ofNote: async (id) => (await worker.ofNote(id)) ?? tests.ofNote(id),
    describe: (ref) => of(ref).describe(ref),
    children: (ref) => of(ref).children(ref),
    runGetter: (ref) => of(ref).runGetter(ref),
    text: (ref, format) => of(ref).text(ref, format),
    literal: (ref) => of(ref).literal(ref),
    search: (ref, search) => of(ref).search(ref, search),
    definition: (ref) => of(ref).definition(ref),
    picture: (ref) => of(ref).picture(ref),
    rows: (ref, page) => of(ref).rows(ref, page),
    csv: (ref, query, start) => of(ref).csv(ref, query, start),
  };
}
