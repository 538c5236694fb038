// What the types in a file's decorated declarations are, by tsc's rules for their metadata.
import ts from 'typescript';
import type {
  TypeAnswer,
  TypedFile,
  TypeFacts,
  TypeKind,
} from '../../../protocol/compiler-messages';
import { nameOf } from './known-types';
import { behindImports, smallProgram } from './small-program';

const { TypeFlags, SymbolFlags } = ts;

const isDecorated = (node: ts.Node): boolean =>
  ts.canHaveDecorators(node) && !!ts.getDecorators(node)?.length;

/** Those that metadata is made of: not the ones in a type's arguments, or in a list's items. */
function referencesIn(type: ts.TypeNode | undefined): ts.TypeReferenceNode[] {
  if (!type) return [];
  if (ts.isTypeReferenceNode(type)) return [type];
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type))
    return type.types.flatMap(referencesIn);
  return ts.isParenthesizedTypeNode(type) ? referencesIn(type.type) : [];
}

function typesOf(
  member: ts.ClassElement,
  owner: ts.ClassLikeDeclaration,
): (ts.TypeNode | undefined)[] {
  if (ts.isPropertyDeclaration(member)) return isDecorated(member) ? [member.type] : [];
  if (!ts.isFunctionLike(member)) return [];
  const decorated = [ts.isConstructorDeclaration(member) ? owner : member, ...member.parameters];
  if (!decorated.some(isDecorated)) return [];
  const parameters = member.parameters.map(({ type, dotDotDotToken }) =>
    dotDotDotToken && type && ts.isArrayTypeNode(type) ? type.elementType : type,
  );
  return [member.type, ...parameters];
}

function metadataReferences(
  node: ts.Node,
  found: ts.TypeReferenceNode[] = [],
): ts.TypeReferenceNode[] {
  if (ts.isClassLike(node))
    found.push(...node.members.flatMap((member) => typesOf(member, node)).flatMap(referencesIn));
  ts.forEachChild(node, (child) => void metadataReferences(child, found));
  return found;
}

const PRIMITIVES: [ts.TypeFlags, TypeKind][] = [
  [TypeFlags.Void | TypeFlags.Undefined | TypeFlags.Null | TypeFlags.Never, 'void'],
  [TypeFlags.BooleanLike, 'boolean'],
  [TypeFlags.NumberLike, 'number'],
  [TypeFlags.BigIntLike, 'bigint'],
  [TypeFlags.StringLike, 'string'],
  [TypeFlags.ESSymbolLike, 'symbol'],
];

function isOfKind(type: ts.Type, flags: ts.TypeFlags): boolean {
  if (type.isUnion()) return type.types.every((each) => isOfKind(each, flags));
  return type.isIntersection()
    ? type.types.some((each) => isOfKind(each, flags))
    : !!(type.flags & flags);
}

function kindOf(checker: ts.TypeChecker, symbol: ts.Symbol): TypeKind {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const primitive = PRIMITIVES.find(([flags]) => isOfKind(type, flags));
  if (primitive) return primitive[1];
  if (checker.isArrayType(type) || checker.isTupleType(type)) return 'array';
  return type.flags & TypeFlags.Object && type.getCallSignatures().length ? 'function' : 'object';
}

const firstOf = (name: ts.EntityName): ts.Identifier =>
  ts.isIdentifier(name) ? name : firstOf(name.left);

function valueNames(node: ts.Node, names = new Set<string>()): Set<string> {
  const isType = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
  if (ts.isIdentifier(node)) names.add(node.text);
  else if (!isType && !ts.isImportDeclaration(node))
    ts.forEachChild(node, (child) => void valueNames(child, names));
  return names;
}

export function typeFacts(request: TypedFile): TypeAnswer<TypeFacts> {
  let references: ts.TypeReferenceNode[] = [];
  const { checker, source, ...origin } = smallProgram(request, (parsed) =>
    (references = metadataReferences(parsed)).map(({ typeName }) => nameOf(typeName)),
  );
  const kinds = new Map<string, TypeKind>();
  const needed = valueNames(source);
  for (const { typeName } of references) {
    const named = checker.getSymbolAtLocation(typeName);
    const symbol = behindImports(checker, named);
    const isTypeOnly = checker
      .getSymbolAtLocation(firstOf(typeName))
      ?.declarations?.some(ts.isTypeOnlyImportDeclaration);
    const mayConstruct =
      symbol && symbol.flags & (SymbolFlags.Class | SymbolFlags.Variable | SymbolFlags.Function);
    // A constant of a type's name, as in `typeof Role[keyof typeof Role]`, is no class.
    const kind =
      symbol &&
      !(symbol.flags & (SymbolFlags.Class | SymbolFlags.TypeParameter)) &&
      symbol.flags & SymbolFlags.Type &&
      kindOf(checker, symbol);
    if (kind && (kind !== 'object' || !mayConstruct)) kinds.set(nameOf(typeName), kind);
    else if (mayConstruct && isTypeOnly) kinds.set(nameOf(typeName), 'function');
    // tsc keeps the import of an enum, though the metadata does not use it.
    const hasValue =
      !symbol || (symbol.flags & SymbolFlags.Value && !(symbol.flags & SymbolFlags.ConstEnum));
    if (hasValue) needed.add(firstOf(typeName).text);
  }
  const onlyTypes = references
    .map(({ typeName }) => firstOf(typeName).text)
    .filter((name) => !needed.has(name));
  return {
    answer: { kinds: Object.fromEntries(kinds), onlyTypes: [...new Set(onlyTypes)] },
    ...origin,
  };
}
