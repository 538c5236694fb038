// Tells, without starting a toolchain, whether it could make any difference to some code.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Dialect, Statement } from '../../protocol/code';
import type { Project } from '../toolchains/projects';

export interface Needs {
  /** `certain`: the code means nothing without a build. `maybe`: a plugin or a `define` could change it. */
  build: 'none' | 'maybe' | 'certain';
  /** It may use a DOM, or a package that looks for one. */
  dom: boolean;
}

const MACRO =
  /^(define(Props|Emits|Model|Expose|Options|Slots)|withDefaults|\$(state|derived|effect|props|bindable|inspect|host))$/;
const OF_GLOSS = /^(require|module|exports|__dirname|__filename|gloss|_|_error)$/;
/** Node has them, or may. In a page they are other things. */
const DOUBTFUL =
  /^(global|globalThis|self|navigator|localStorage|sessionStorage|Event|CustomEvent|FormData)$/;

export const isPath = (specifier: string): boolean =>
  /^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier);

const isOfPackage = ({ specifiers = [] }: Statement): boolean =>
  specifiers.some((specifier) => !isPath(specifier) && !isBuiltin(specifier));

const declarersByOutline = new WeakMap<object, Map<string, Statement>>();

export function declarersOf(statements: readonly Statement[]): ReadonlyMap<string, Statement> {
  let declarers = declarersByOutline.get(statements);
  if (declarers) return declarers;
  declarers = new Map(statements.flatMap((each) => each.declares.map((name) => [name, each])));
  declarersByOutline.set(statements, declarers);
  return declarers;
}

export interface Code {
  text: string;
  /** All of the file's statements, and those in question. */
  statements: readonly Statement[];
  running: readonly Statement[];
  /** Whether the scope has a name that the text does not declare. */
  isInScope?(name: string): boolean;
}

export function needsOf({ text, statements, running, isInScope }: Code, project?: Project): Needs {
  const declarers = declarersOf(statements);
  const own = new Set(running.flatMap(({ declares }) => declares));
  const used = [...new Set(running.flatMap(({ uses, usesLater }) => [...uses, ...usesLater]))];
  const free = used.filter((name) => !declarers.has(name) && !own.has(name) && !isInScope?.(name));
  const unknown = free.filter(
    (name) => DOUBTFUL.test(name) || !(name in globalThis || OF_GLOSS.test(name)),
  );
  const isFromPackage = (name: string): boolean =>
    declarers.has(name) && isOfPackage(declarers.get(name)!);
  const dom =
    unknown.length > 0 ||
    used.some(isFromPackage) ||
    running.some((each) => each.hasJsx || isOfPackage(each));

  const source = running.map(({ start, end }) => text.slice(start, end)).join('\n');
  if (free.some((name) => MACRO.test(name)) || /\bimport\.meta\.(env|glob)\b/.test(source))
    return { build: 'certain', dom };
  const mayChange =
    dom ||
    project?.rewrites.code ||
    /\bprocess\b|\bimport\.meta\b(?!\.(url|dirname|filename))|__[A-Z]\w*__|#if/.test(source);
  return { build: mayChange ? 'maybe' : 'none', dom };
}

/** Vite builds no CommonJS, and no configuration: Node runs those. */
export function isForNode(
  file: string,
  statements: readonly Statement[],
  { root }: Project,
): boolean {
  if (/\.c[jt]s$/.test(file)) return true;
  if (file.startsWith(root) && /^[\\/][^\\/]*\.config\.\w+$/.test(file.slice(root.length)))
    return true;
  const usesCommonJs = ({ uses }: Statement): boolean =>
    uses.some((name) => /^(require|module|exports)$/.test(name));
  return !statements.some(({ isModular }) => isModular) && statements.some(usesCommonJs);
}

/** Before version 8, Vite drops the metadata that such a project's decorators rely on. */
export const needsMetadata = ({ decoratorMetadata }: Dialect, text: string): boolean =>
  decoratorMetadata && /^\s*@\w/m.test(text);
