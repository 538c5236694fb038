// Gives stacks the columns that the code had before Gloss added to it, which its source map expects.
import { SCRIPT_BREAKS } from '../../protocol/line-index';
import { MarkTable } from '../../protocol/marks';
import type { CallSite } from '../../runtime/code/call-sites';
import { mendMessage } from '../../runtime/code/messages';
import { wiring } from './install';

type Hook = (error: Error, sites: CallSite[]) => unknown;

interface Script {
  chunk: number;
  shift: number;
  lines?: string[];
  marks: Map<number, MarkTable>;
}

const scripts = new Map<string, Script>();
const moved = new WeakSet<object>();
const wrappers = new WeakMap<Hook, Hook>();

export function noteScript(script: string, chunk: number, shift: number): void {
  if (scripts.get(script)?.chunk !== chunk) scripts.set(script, { chunk, shift, marks: new Map() });
}

export function plainColumn(name: string, line: number, column: number): number {
  const script = scripts.get(name);
  if (!script) return column;
  script.lines ??= wiring.codeOf(script.chunk)?.split(SCRIPT_BREAKS) ?? [];
  if (!script.marks.has(line)) script.marks.set(line, new MarkTable(script.lines[line - 1] ?? ''));
  const start = 1 + (line === 1 ? script.shift : 0);
  return column < start ? column : start + script.marks.get(line)!.plainOffset(column - start);
}

/** Libraries list the methods of a call site's prototype. */
function withPlainColumn(site: CallSite): CallSite {
  const name = site.getFileName() ?? '';
  if (moved.has(site) || !scripts.has(name)) return site;
  const [line, given] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
  const column = plainColumn(name, line, given);
  const methods: Record<string, unknown> = {};
  for (const key of Object.getOwnPropertyNames(Object.getPrototypeOf(site)))
    methods[key] = (): unknown => Reflect.apply(Reflect.get(site, key) as () => unknown, site, []);
  methods.getColumnNumber = () => column;
  methods.toString = () => String(site).replace(`:${line}:${given}`, `:${line}:${column}`);
  const copy = Object.create(methods) as CallSite;
  moved.add(copy);
  return copy;
}

function wrap(hook: unknown): unknown {
  if (typeof hook !== 'function') return hook;
  let wrapper = wrappers.get(hook as Hook);
  if (!wrapper) {
    wrapper = function (this: unknown, error, sites): unknown {
      mendMessage(error);
      return Reflect.apply(hook, this, [error, sites.map(withPlainColumn)]);
    };
    wrappers.set(hook as Hook, wrapper).set(wrapper, wrapper);
  }
  return wrapper;
}

export function mendStacks(errorClass: ErrorConstructor): void {
  let active = wrap(errorClass.prepareStackTrace);
  Reflect.defineProperty(errorClass, 'prepareStackTrace', {
    configurable: true,
    get: () => active,
    set(this: object, hook: unknown) {
      const own = { value: hook, writable: true, configurable: true, enumerable: true };
      if (this === errorClass) active = wrap(hook);
      else Reflect.defineProperty(this, 'prepareStackTrace', own);
    },
  });
}
