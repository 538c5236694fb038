// Compiling one file, TypeScript cannot see what a name from elsewhere stands for. This puts a type of the
// same kind in its place, so that the decorator metadata comes out as for a whole program.
import ts from 'typescript';
import type { TypeFacts, TypeKind } from '../../../protocol/compiler-messages';

const { factory, SyntaxKind } = ts;

const KEYWORDS = {
  string: SyntaxKind.StringKeyword,
  number: SyntaxKind.NumberKeyword,
  bigint: SyntaxKind.BigIntKeyword,
  boolean: SyntaxKind.BooleanKeyword,
  symbol: SyntaxKind.SymbolKeyword,
  void: SyntaxKind.VoidKeyword,
  object: SyntaxKind.ObjectKeyword,
} as const;

function nodeOf(kind: TypeKind): ts.TypeNode {
  const any = factory.createKeywordTypeNode(SyntaxKind.AnyKeyword);
  if (kind === 'array') return factory.createArrayTypeNode(any);
  if (kind === 'function') return factory.createFunctionTypeNode(undefined, [], any);
  return factory.createKeywordTypeNode(KEYWORDS[kind]);
}

export const nameOf = (name: ts.EntityName): string =>
  ts.isIdentifier(name) ? name.text : `${nameOf(name.left)}.${name.right.text}`;

export const withKnownTypes =
  ({ kinds }: TypeFacts): ts.TransformerFactory<ts.SourceFile> =>
  (context) => {
    const visit = (node: ts.Node): ts.Node => {
      const name = ts.isTypeReferenceNode(node) && nameOf(node.typeName);
      return name && Object.hasOwn(kinds, name)
        ? nodeOf(kinds[name]!)
        : ts.visitEachChild(node, visit, context);
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
