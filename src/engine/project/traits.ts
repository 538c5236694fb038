// How a file is to be compiled.
import type { Dialect, Language } from '../../protocol/code';
import type { FileTraits } from '../../protocol/compiler-messages';
import { frameworkOf } from '../components/script-blocks';
import type { Configuration, Tsconfig } from './configuration';

export function languageOf(file: string): Language | undefined {
  const extension = /\.[cm]?([jt]sx?)$/i.exec(file)?.[1];
  return extension?.toLowerCase() as Language | undefined;
}

const HEADER = /^(?:#!.*)?(?:\s|\/\/.*|\/\*[^]*?\*\/)*/;

const headerOf = (text: string): string => HEADER.exec(text.slice(0, 2000))?.[0] ?? '';

export const asksForDom = (text: string): boolean => /^\s*\/\/\s*@dom\b/m.test(headerOf(text));

function jsxOf(options: Tsconfig['options'], text: string): Dialect['jsx'] {
  const header = headerOf(text);
  const pragma = (name: string): string | undefined =>
    new RegExp(`@${name}\\s+([^\\s*]+)`).exec(header)?.[1];
  const isClassic =
    options.jsx === 'react' || (!options.jsx?.startsWith('react-') && options.jsxFactory);
  const source = pragma('jsxImportSource');
  const runtime =
    pragma('jsxRuntime') ?? (pragma('jsx') || (isClassic && !source) ? 'classic' : 'automatic');
  if (runtime !== 'classic')
    return { runtime: 'automatic', source: source ?? options.jsxImportSource };
  return {
    runtime,
    factory: pragma('jsx') ?? options.jsxFactory,
    fragment: pragma('jsxFrag') ?? options.jsxFragmentFactory,
  };
}

/** `esModuleInterop` was off by default until TypeScript 6, so without it both readings must work. */
function wholeImportsOf({ module, esModuleInterop }: Tsconfig['options']): Dialect['takesWhole'] {
  if (esModuleInterop || !/^(commonjs|umd|)$/i.test(module ?? '')) return undefined;
  return esModuleInterop === false ? 'always' : module && 'functions';
}

/** Equal dialects are one object, so that they can be compared as such. */
const dialects = new Map<string, Dialect>();

export function traitsOf(
  {
    file,
    language: given,
    isMarkdown,
  }: { file: string; language: Language | undefined; isMarkdown?: boolean },
  text: string,
  configuration: Configuration,
  isAngular = false,
): FileTraits {
  const language =
    given && (!languageOf(file) || given.endsWith('x')) ? given : (languageOf(file) ?? 'ts');
  const isTypeScript = language.startsWith('ts');
  const options = configuration.tsconfigOf(file)?.options ?? {};
  const injects = isAngular && /\bconstructor\s*\(\s*[^\s)]/.test(text);
  const framework = frameworkOf(file);
  const hasOldTarget = /^es(3|5|6|201\d|202[01])$/i.test(options.target ?? '');
  const format = framework ? 'module' : configuration.formatOf(file);
  const takesWhole = isTypeScript && format !== 'module' && wholeImportsOf(options);
  const described: Dialect = {
    language,
    jsx: language === 'ts' ? { runtime: 'automatic' } : jsxOf(options, text),
    legacyDecorators: !!options.experimentalDecorators,
    decoratorMetadata:
      !!options.experimentalDecorators && (!!options.emitDecoratorMetadata || injects),
    ...(injects && { injectsByType: true }),
    defineClassFields: !isTypeScript || (options.useDefineForClassFields ?? !hasOldTarget),
    keepsImports: !isTypeScript || !!options.verbatimModuleSyntax,
    ...(takesWhole && { takesWhole }),
    ...(isMarkdown && { isMarkdown }),
    ...(framework && { framework }),
  };
  const key = JSON.stringify(described);
  if (!dialects.has(key)) dialects.set(key, described);
  const isStrict =
    format === 'module' || (isTypeScript && (options.alwaysStrict ?? options.strict ?? true));
  return { dialect: dialects.get(key)!, format, isStrict };
}
