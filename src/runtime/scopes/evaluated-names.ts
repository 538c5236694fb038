// A sloppy `eval` declares its names in the step's function. This finds them, and gives them to the scope.
import { ABSENT } from './binding';
import type { Scope } from './scope';

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
const NEVER_DECLARED = /^(º.*|arguments|eval|this|null|true|false)$/;

export class EvaluatedNames {
  /** For a `with` around the step. While a name is looked for, it stands in for all that is further out. */
  readonly outside: object;
  private readonly words = new Set<string>();
  private wanted: string | undefined;

  constructor(private readonly scope: Scope) {
    this.outside = new Proxy(Object.create(null) as object, {
      has: (_, name) => name === this.wanted,
      get: (_, name) => (name === this.wanted ? ABSENT : undefined),
    });
  }

  /** Takes what is about to be evaluated. */
  note<Code>(code: Code): Code {
    if (typeof code === 'string' && /\b(var|function)\b/.test(code))
      for (const word of code.match(WORD) ?? []) this.words.add(word);
    return code;
  }

  /** `read` evaluates a name among the step's own variables. */
  keep(read: (name: string) => unknown): void {
    for (const name of this.words) {
      const value = NEVER_DECLARED.test(name) ? ABSENT : this.lookFor(name, read);
      if (value === ABSENT) continue;
      const binding = this.scope.binding(name);
      // A `var` of a name that the scope has already was assigned there.
      if (!binding.isDeclared || typeof value === 'function') binding.initialise('var', value);
    }
    this.words.clear();
  }

  private lookFor(name: string, read: (name: string) => unknown): unknown {
    this.wanted = name;
    try {
      return read(`(${name})`);
    } catch {
      // It is a keyword.
      return ABSENT;
    } finally {
      this.wanted = undefined;
    }
  }
}
