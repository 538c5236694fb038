// TypeScript itself compiles what oxc cannot: see strip-types.ts. It is slow to load, so this is a
// bundle of its own, which only files with that syntax pay for.
import ts from 'typescript';
import type { Dialect } from '../protocol/code';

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
  return { code: outputText.replace(/\/\/# sourceMappingURL=\S+\s*$/, ''), mappings };
}
