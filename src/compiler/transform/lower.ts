// TypeScript itself compiles what oxc cannot: see strip-types.ts. It is slow to load, so this is a
// bundle of its own, which only files with that syntax pay for.
import ts from 'typescript';
import type { Dialect } from '../../protocol/code';

/** Angular reads a class's `parameters` when it first makes one, by when every cycle of imports has closed. */
const TELL_ANGULAR = `return (type, key) => { if (key === undefined) Object.defineProperty(type, "parameters", { configurable: true, get: () => v().map((each, at) => [each, ...(Object.hasOwn(type, "__parameters__") && type.__parameters__[at] || [])]) }); };`;

/** TypeScript writes each of these on a line of its own, which no mapping leads from. */
const forAngular = (code: string): string =>
  code
    .replace(/^ +if \(typeof Reflect .*return Reflect\.metadata\(k, v\);$/m, TELL_ANGULAR)
    .replace(/^ +__metadata\("design:\w+", /gm, '$&() => ');

export function lower(text: string, dialect: Dialect): { code: string; mappings: string } {
  const { jsx } = dialect;
  const { outputText, sourceMapText = '{}' } = ts.transpileModule(text, {
    fileName: `source.${dialect.language === 'js' ? 'jsx' : dialect.language}`,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Preserve,
      moduleDetection: ts.ModuleDetectionKind.Auto,
      newLine: ts.NewLineKind.LineFeed,
      sourceMap: true,
      strict: false,
      experimentalDecorators: dialect.legacyDecorators,
      emitDecoratorMetadata: dialect.decoratorMetadata,
      useDefineForClassFields: dialect.defineClassFields,
      verbatimModuleSyntax: dialect.keepsImports,
      ...(jsx.runtime === 'classic'
        ? { jsx: ts.JsxEmit.React, jsxFactory: jsx.factory, jsxFragmentFactory: jsx.fragment }
        : { jsx: ts.JsxEmit.ReactJSX, jsxImportSource: jsx.source }),
    },
  });
  const { mappings = '' } = JSON.parse(sourceMapText) as { mappings?: string };
  const code = outputText.replace(/\/\/# sourceMappingURL=\S+\s*$/, '');
  return { code: dialect.injectsByType ? forAngular(code) : code, mappings };
}
