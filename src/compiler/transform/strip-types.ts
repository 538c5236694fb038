// Turns TypeScript and JSX into the JavaScript that Node 20 runs.
import type { Dialect, SyntaxProblem } from '../../protocol/code';
import type { TypeFacts } from '../../protocol/compiler-messages';
import { FENCE_INDENT, withoutIndentation } from '../../protocol/marks';
import { oxc } from '../syntax/oxc';
import { isProblem, parse, problemOf } from '../syntax/parse';
import { pathsOf, unwrap, type Path } from '../syntax/tree';
import { mappingsToIndented } from './indentation';
import { loadTypeScript } from './load-typescript';

export interface Stripped {
  code: string;
  mappings?: string;
  /** The names that a top-level `using` declares. They are `const` in the code. */
  disposals: Map<string, 'sync' | 'async'>;
}

const MAY_BE_MODERN =
  /(^|[(,;}=]|\bexport|\bdefault)\s*@[\w($]|\{\s*@(?!link)|\b(using|accessor)\s/m;
const MAY_BE_MISREAD =
  /\b(namespace|module)\s+[^\s'"{]+\s*\{|<\/script|\benum\s+\w+\s*\{[^}]*?[=(]\s*[+~-]\s*[^\d\s]|\([\w$]+\)\s*[?|&]*=[^=>]/i;

/** Whether it is a sign before something that may be a string, in an enum. */
function convertsInEnum(path: Path): boolean {
  const { node } = path;
  if (node.type !== 'UnaryExpression') return false;
  let body = path.parent;
  while (body && body.node.type !== 'TSEnumBody') body = body.parent;
  return (
    !!body &&
    pathsOf(body.node, true).some(
      ({ node: each, key }) =>
        key !== 'id' &&
        (each.type === 'TemplateLiteral' ||
          (each.type === 'Literal' && typeof each.value === 'string')),
    )
  );
}

/**
 * oxc copies a namespace's variables where TypeScript shares them, and writes `<\/script` in a
 * template, which a tag can tell from `</script`. It takes `+'3'` in an enum for a string, and drops
 * the brackets that keep a function from being named in `(f) = () => {}`.
 */
function isMisread(path: Path): boolean {
  const { node, parent, isType } = path;
  if (parent?.node.type === 'TSModuleBlock') return !isType && node.type !== 'TSModuleDeclaration';
  if (node.type === 'AssignmentExpression' || node.type === 'AssignmentPattern')
    return node.start < node.left.start && /Function|Class/.test(unwrap(node.right).type);
  const isTagged = parent?.parent?.node.type === 'TaggedTemplateExpression';
  if (node.type === 'TemplateElement') return isTagged && /<\/script/i.test(node.value.raw);
  return convertsInEnum(path);
}

/** oxc leaves decorators and `using` as they are. */
function findWhatOxcCannotDo(
  text: string,
  dialect: Dialect,
  isTransformed: boolean,
): Stripped & { needsLowering: boolean } {
  const found = { code: text, disposals: new Map(), needsLowering: false };
  const mayNeedLowering = MAY_BE_MODERN.test(text) || (isTransformed && MAY_BE_MISREAD.test(text));
  const parsed = mayNeedLowering && parse(text, dialect.language);
  if (!parsed || isProblem(parsed)) return found;
  for (const path of parsed.program().body.flatMap((each) => pathsOf(each, true))) {
    const { node, parent } = path;
    const isUsing = node.type === 'VariableDeclaration' && node.kind.endsWith('using');
    if (isUsing && !parent) {
      // Lowering would put the whole file in a `try`, and so take its names out of the scope.
      const end = node.declarations[0]?.start ?? node.start;
      const keyword = 'const'.padEnd(end - node.start);
      found.code = found.code.slice(0, node.start) + keyword + found.code.slice(end);
      for (const { id } of node.declarations) {
        if ('name' in id) found.disposals.set(id.name, node.kind === 'using' ? 'sync' : 'async');
      }
    } else if (isUsing || node.type === 'Decorator' || node.type === 'AccessorProperty') {
      found.needsLowering = true;
    } else found.needsLowering ||= isTransformed && isMisread(path);
  }
  return found;
}

function transform(
  text: string,
  dialect: Dialect,
  sourceType: 'unambiguous' | 'commonjs' | 'module',
): Omit<Stripped, 'disposals'> | SyntaxProblem {
  const { language, jsx } = dialect;
  const isClassic = jsx.runtime === 'classic';
  const { code, map, errors } = oxc('transform').transformSync('source', text, {
    lang: language === 'js' ? 'jsx' : language,
    sourceType,
    sourcemap: true,
    jsx: isClassic
      ? { runtime: 'classic', pure: false, pragma: jsx.factory, pragmaFrag: jsx.fragment }
      : { runtime: 'automatic', pure: false, importSource: jsx.source },
    assumptions: { setPublicClassFields: !dialect.defineClassFields },
    typescript: {
      onlyRemoveTypeImports: dialect.keepsImports,
      removeClassFieldsWithoutInitializer: !dialect.defineClassFields,
      ...(isClassic && { jsxPragma: jsx.factory, jsxPragmaFrag: jsx.fragment }),
    },
  });
  // Unlike the parser, the transformer counts in bytes of UTF-8.
  for (const label of errors.flatMap(({ labels }) => labels))
    label.start = Buffer.from(text).toString('utf8', 0, label.start).length;
  const problem = problemOf(errors, text);
  return problem ?? { code, mappings: map?.mappings ?? '' };
}

function hasJsx(text: string): boolean {
  if (!/<\/|\/>/.test(text)) return false;
  const parsesAs = (lang: 'js' | 'jsx', sourceType: 'module' | 'commonjs'): boolean => {
    const result = oxc('parser').parseSync('source', text, { lang, sourceType });
    // Reading the tree's text frees its native memory.
    return !problemOf(result.errors) && result.program !== '';
  };
  return !parsesAs('js', 'module') && !parsesAs('js', 'commonjs');
}

function strip(source: string, dialect: Dialect, facts?: TypeFacts): Stripped | SyntaxProblem {
  const isTransformed = dialect.language.startsWith('ts') || hasJsx(source);
  const { code, disposals, needsLowering } = findWhatOxcCannotDo(source, dialect, isTransformed);
  if (needsLowering) return { ...loadTypeScript().lower(code, dialect, facts), disposals };
  if (!isTransformed) return { code, disposals };
  const first = transform(code, dialect, 'unambiguous');
  // Only CommonJS may `return` at the top level.
  const second = isProblem(first) ? transform(code, dialect, 'commonjs') : first;
  // A top-level `for await` does not make oxc take a text for a module, as a plain `await` does.
  const stripped = isProblem(second) ? transform(code, dialect, 'module') : second;
  return isProblem(stripped) ? (first as SyntaxProblem) : { ...stripped, disposals };
}

export function stripTypes(
  source: string,
  dialect: Dialect,
  facts?: TypeFacts,
): Stripped | SyntaxProblem {
  if (!dialect.isMarkdown || !source.includes(FENCE_INDENT)) return strip(source, dialect, facts);
  const stripped = strip(withoutIndentation(source), dialect, facts);
  // The problem is found again, for its offset in the source.
  if (isProblem(stripped)) return strip(source, dialect);
  return { ...stripped, mappings: mappingsToIndented(source, stripped.mappings) };
}
