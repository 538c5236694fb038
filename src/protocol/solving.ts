// How the engine asks which changes to the code would give a value.
import type { Dialect } from './code';
import type { Span } from './span';

export interface ModuleText {
  text: string;
  dialect: Dialect;
  isStrict: boolean;
  /** For each specifier that names a workspace module, that module's index. */
  imports: Record<string, number>;
  /** The values of names in its real scope, as literals. `null` is for one that is not plain data. */
  values: Record<string, string | null>;
}

export interface Problem {
  /** The value is in the first. */
  modules: ModuleText[];
  /** An expression that is written at a span, or code to evaluate after all that ends by an offset. */
  target: { span: Span } | { code: string; after: number };
  /** What reads the wanted part of the target's value, such as `.a[0]`. */
  access: string;
  /** Both are literals. */
  actual: string;
  wanted: string;
}

export interface Change extends Span {
  module: number;
  text: string;
}

export type Solution =
  /** Ask again, with these among the modules' `values`. */
  | { needs: { module: number; name: string }[] }
  | { refusal: string; isMismatch?: true }
  /** The smallest first. `reruns` are the first module's statements that give the value, with no outside effect. */
  | { offers: Change[][]; reruns: Span[]; isCutShort: boolean };
