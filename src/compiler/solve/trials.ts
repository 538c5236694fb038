// Runs the code behind a value in a realm that has the language and nothing else, so that it can
// have no effect. A statement that reaches for the outside is left out, and its names are borrowed
// from the real scope.
import { types } from 'node:util';
import vm from 'node:vm';
import { literalOf, NotData, OPAQUE_KINDS } from '../../protocol/literal';
import { SIGIL } from '../../protocol/marks';
import { isProblem } from '../syntax/parse';
import { stripTypes } from '../transform/strip-types';
import { prelude, type Layout, type Trial } from './prelude';
import type { Part, Program } from './program';

/** The parts whose text is not as written. */
export type Draft = ReadonlyMap<Part, string>;

export type Outcome =
  | { value: unknown; hits: Trial['hits'] }
  | { problem: string; part: Part | undefined; isOutside?: true };

export const TRIAL = `${SIGIL}trial`;
const DEFAULT = `${SIGIL}default`;
const FIRST_TRIAL_MS = 1000;

const newRealm = (): vm.Context =>
  vm.createContext(Object.create(null) as object, { microtaskMode: 'afterEvaluate' });
const BUILT_IN = new Set([
  ...(vm.runInContext('Object.getOwnPropertyNames(globalThis)', newRealm()) as string[]),
  'require',
  'module',
  'exports',
]);
const PRELUDE = new vm.Script(`globalThis.${TRIAL} = (${prelude})()`);

/** A copy in this realm, without classes, so that two can be compared. */
function dataOf(value: unknown): unknown {
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return value;
  return vm.runInThisContext(
    `(${literalOf(value, (object) => !OPAQUE_KINDS.some((test) => types[test](object)))})`,
  );
}

export const readLiteral = (text: string): unknown =>
  dataOf(vm.runInContext(`(${text}\n)`, newRealm(), { timeout: FIRST_TRIAL_MS }));

export class Trials {
  /** The parts that are left out, each with what it reached for. */
  readonly leftOut = new Map<Part, string>();
  limit = FIRST_TRIAL_MS;
  readonly all: Part[];
  private readonly stripped = new Map<string, string | undefined>();

  constructor(private readonly program: Program) {
    this.all = program.parts.flat();
  }

  /** The names of a module that nothing which runs gives a value. */
  unboundNames(module: number): string[] {
    const parts = this.program.parts[module]!;
    const bound = new Set(
      parts.flatMap((part) =>
        this.leftOut.has(part) || (part.import && this.sourceOf(part) === undefined)
          ? []
          : part.declares,
      ),
    );
    const declared = new Set(parts.flatMap(({ declares }) => declares));
    const names = parts.flatMap((part) => (this.leftOut.has(part) ? part.declares : part.uses));
    return [...new Set(names)].filter(
      (name) => !bound.has(name) && (declared.has(name) || !BUILT_IN.has(name)),
    );
  }

  run(draft: Draft): Outcome {
    const { modules } = this.program.problem;
    const bodies: string[] = [];
    for (const index of modules.keys()) {
      const body = this.bodyOf(index, draft);
      if (typeof body !== 'string')
        return { problem: 'syntax that runs only in the worker', part: body, isOutside: true };
      bodies.push(body);
    }
    const borrowed = modules.map(
      ({ values }, index) =>
        `{${this.unboundNames(index).flatMap((name) => (this.isBorrowed(index, name) ? [`[${JSON.stringify(name)}]:${values[name]}`] : []))}}`,
    );
    const layouts = JSON.stringify(modules.map((_, index) => this.layoutOf(index)));
    const realm = newRealm();
    const trial = PRELUDE.runInContext(realm) as Trial;
    let { outcome } = trial;
    try {
      vm.runInContext(`${TRIAL}.run(${layouts},[${bodies}],[${borrowed}])`, realm, {
        timeout: this.limit,
      });
      outcome = trial.outcome ?? { error: 'It waits for ever' };
      if ('value' in outcome && !trial.touched)
        return { value: dataOf(outcome.value), hits: trial.hits };
    } catch (error) {
      outcome = { error: error instanceof NotData ? `Its value ${error.message}` : String(error) };
    }
    if (trial.touched)
      return { problem: trial.touched.name, part: this.all[trial.touched.at], isOutside: true };
    return { problem: 'error' in outcome ? outcome.error : '', part: this.all[trial.at] };
  }

  private isBorrowed(module: number, name: string): boolean {
    const { values } = this.program.problem.modules[module]!;
    return Object.hasOwn(values, name) && values[name] !== null;
  }

  private sourceOf({ module, import: code }: Part): number | undefined {
    const { imports } = this.program.problem.modules[module]!;
    return code && Object.hasOwn(imports, code.specifier) ? imports[code.specifier] : undefined;
  }

  private layoutOf(index: number): Layout {
    const parts = this.program.parts[index]!;
    const links = parts.flatMap((part) => {
      const from = this.sourceOf(part);
      return from === undefined ? [] : [{ ...part.import!, from }];
    });
    return {
      imported: links.flatMap(({ names, from }) =>
        names.map(([local, name]): Layout['imported'][0] => [local, from, name]),
      ),
      passed: links.flatMap(({ exports, from }) =>
        exports.map(([exported, name]): Layout['passed'][0] => [exported, from, name]),
      ),
      passesAll: links.flatMap(({ exportsAll, from }) => (exportsAll ? [from] : [])),
      outside: this.unboundNames(index).filter((name) => !this.isBorrowed(index, name)),
      imports: this.program.problem.modules[index]!.imports,
      isCommonJs: !parts.some(({ isModular }) => isModular),
    };
  }

  /** Nothing for code that needs a module loader, or an `await` where a trial cannot wait. */
  private codeOf(part: Part, text: string): string | undefined {
    const { modules, access } = this.program.problem;
    const whole =
      part.role === 'target'
        ? `${SIGIL}result = [(${text}\n)${access}]`
        : part.role
          ? `var ${DEFAULT} = (${text}\n)`
          : text;
    const key = `${part.module} ${whole}`;
    if (!this.stripped.has(key)) {
      const stripped = stripTypes(whole, modules[part.module]!.dialect);
      const code = isProblem(stripped) ? undefined : stripped.code.replace(/^export \{\};?$/m, '');
      this.stripped.set(
        key,
        code !== undefined && compiles(`(${part.module ? '' : 'async '}() => {${code}\n})`)
          ? code
          : undefined,
      );
    }
    return this.stripped.get(key);
  }

  /** The text of a function, or the part that cannot be in one. */
  private bodyOf(index: number, draft: Draft): string | Part {
    const parts = this.program.parts[index]!.filter((part) => !this.leftOut.has(part));
    const names = parts.flatMap(({ declares }) => declares);
    const lines: string[] = [];
    for (const part of parts) {
      const code = this.codeOf(part, draft.get(part) ?? part.text);
      if (code === undefined) return part;
      // A Markdown file, like a REPL, may declare a name twice.
      const isRepeated = part.declares.some(
        (name) => names.indexOf(name) !== names.lastIndexOf(name),
      );
      lines.push(
        `${TRIAL}.at=${this.all.indexOf(part)};${isRepeated ? code.replace(/^(const|let)\b/, 'var') : code}\n;`,
      );
    }
    const exported = this.program.parts[index]!.flatMap(({ exports = [] }) => exports).map(
      ([name, local]) =>
        `Object.defineProperty(module.exports,${JSON.stringify(name)},{get:()=>${local === 'default' ? DEFAULT : local},enumerable:true,configurable:true});`,
    );
    const loads = parts
      .flatMap((part) => this.sourceOf(part) ?? [])
      .map((from) => `${TRIAL}.load(${from});`);
    const { isStrict } = this.program.problem.modules[index]!;
    const inner = `${isStrict ? '"use strict";' : ''}var ${SIGIL}result;${[...exported, ...loads, ...lines].join('')}return ${SIGIL}result`;
    return `function(${SIGIL}names,module,require){var exports=module.exports;with(${SIGIL}names)return(${index ? '' : 'async '}function(){${inner}}).call(exports)}`;
  }
}

function compiles(code: string): boolean {
  try {
    return !!new vm.Script(code);
  } catch {
    return false;
  }
}
