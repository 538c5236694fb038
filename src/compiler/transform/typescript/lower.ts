// TypeScript itself compiles what oxc cannot: see strip-types.ts.
import ts from 'typescript';
import type { Dialect } from '../../../protocol/code';
import type { StandaloneRequest, TypeFacts } from '../../../protocol/compiler-messages';
import { withKnownTypes } from './known-types';

/** Angular reads a class's `parameters` when it first makes one, by when every cycle of imports has closed. */
const TELL_ANGULAR = `return (type, key) => { if (key === undefined) Object.defineProperty(type, "parameters", { configurable: true, get: () => v().map((each, at) => [each, ...(Object.hasOwn(type, "__parameters__") && type.__parameters__[at] || [])]) }); };`;

/** TypeScript writes each of these on a line of its own, which no mapping leads from. */
const forAngular = (code: string): string =>
  code
    .replace(/^ +if \(typeof Reflect .*return Reflect\.metadata\(k, v\);$/m, TELL_ANGULAR)
    .replace(/^ +__metadata\("design:\w+", /gm, '$&() => ');

function optionsOf(dialect: Dialect): ts.CompilerOptions {
  const { jsx } = dialect;
  return {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    moduleDetection: ts.ModuleDetectionKind.Auto,
    newLine: ts.NewLineKind.LineFeed,
    strict: false,
    experimentalDecorators: dialect.legacyDecorators,
    emitDecoratorMetadata: dialect.decoratorMetadata,
    useDefineForClassFields: dialect.defineClassFields,
    verbatimModuleSyntax: dialect.keepsImports,
    ...(jsx.runtime === 'classic'
      ? { jsx: ts.JsxEmit.React, jsxFactory: jsx.factory, jsxFragmentFactory: jsx.fragment }
      : { jsx: ts.JsxEmit.ReactJSX, jsxImportSource: jsx.source }),
  };
}

export function lower(
  text: string,
  dialect: Dialect,
  facts?: TypeFacts,
): { code: string; mappings: string } {
  const { outputText, sourceMapText = '{}' } = ts.transpileModule(text, {
    fileName: `source.${dialect.language === 'js' ? 'jsx' : dialect.language}`,
    compilerOptions: { ...optionsOf(dialect), sourceMap: true },
    transformers: facts && { before: [withKnownTypes(facts)] },
  });
  const { mappings = '' } = JSON.parse(sourceMapText) as { mappings?: string };
  const code = outputText.replace(/\/\/# sourceMappingURL=\S+\s*$/, '');
  return { code: dialect.injectsByType ? forAngular(code) : code, mappings };
}

/** A file as Node itself can run it, with no scope of Gloss's. */
export function compileStandalone({
  file,
  text,
  dialect,
  isStrict,
  format,
}: StandaloneRequest): string {
  const isCommonJs = format === 'commonjs';
  const { outputText, diagnostics: [problem] = [] } = ts.transpileModule(text, {
    // By its extension, TypeScript would choose the format itself.
    fileName: file.replace(/\.[cm]ts$/, '.ts'),
    reportDiagnostics: true,
    compilerOptions: {
      ...optionsOf(dialect),
      ...(isCommonJs && { module: ts.ModuleKind.CommonJS, verbatimModuleSyntax: false }),
      alwaysStrict: isStrict,
      esModuleInterop: dialect.takesWhole !== 'always',
      ignoreDeprecations: '6.0',
      inlineSourceMap: true,
    },
  });
  if (!problem?.file) return outputText;
  const { line, character } = problem.file.getLineAndCharacterOfPosition(problem.start ?? 0);
  const message = ts.flattenDiagnosticMessageText(problem.messageText, ' ');
  throw new SyntaxError(`${message} (${file}:${line + 1}:${character + 1})`);
}
