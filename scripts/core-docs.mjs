// Gathers the documentation of Node's core from @types/node, for `gloss.doc` to show with no network.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { parseSync } from 'oxc-parser';
import { inCheckout } from './checkout.mjs';

const FOLDER = inCheckout('node_modules/@types/node');
/** Interfaces whose methods are those of a module's own export. */
const EXPORTED_AS = {
  PlatformPath: 'path',
  Process: 'process',
  Console: 'console',
  EventEmitter: 'events.EventEmitter.prototype',
};

const markdownOf = (comment) =>
  comment
    .replace(/^[ \t]*\* ?/gm, '')
    .replace(/\{@link ([^}]+)\}/g, '`$1`')
    .replace(/^@param (\S+) ?/gm, '\n- `$1`: ')
    .replace(/^@(\w+) ?/gm, (_, tag) => `\n${tag[0].toUpperCase()}${tag.slice(1)}: `)
    .trim();

function collect(text, docs) {
  const { program, comments } = parseSync('types.d.ts', text);
  const commentsByEnd = new Map(comments.map((comment) => [comment.end, comment]));
  const describe = (name, node, signature) => {
    const end =
      node.start - /\s*$/.exec(text.slice(Math.max(0, node.start - 40), node.start))[0].length;
    const comment = commentsByEnd.get(end);
    if (!comment?.value.startsWith('*') || name in docs) return;
    const code = signature ? `\`\`\`ts\n${signature.replace(/\s+/g, ' ')}\n\`\`\`\n\n` : '';
    docs[name] = `# ${name.replace('.prototype.', '#')}\n\n${code}${markdownOf(comment.value)}\n`;
  };

  function walk(statements, prefix) {
    for (const statement of statements) {
      const node = statement.declaration ?? statement;
      const name = node.id?.name ?? node.key?.name;
      const signature = text.slice(node.start, node.end);
      if (/Function|Method/.test(node.type) && name && name !== 'constructor') {
        const owner =
          node.type === 'MethodDefinition' && !node.static ? `${prefix}.prototype` : prefix;
        describe(`${owner}.${name}`, statement, signature);
      } else if (node.type === 'ClassDeclaration') {
        describe(`${prefix}.${name}`, statement);
        walk(node.body.body, `${prefix}.${name}`);
      } else if (node.type === 'TSInterfaceDeclaration' && EXPORTED_AS[name]) {
        walk(node.body.body, EXPORTED_AS[name]);
      } else if (
        node.type === 'TSModuleDeclaration' &&
        node.body &&
        /^(global|NodeJS|path|internal)$/.test(name)
      ) {
        walk(node.body.body, prefix);
      }
    }
  }

  for (const node of program.body) {
    const module = node.type === 'TSModuleDeclaration' && node.id.value?.replace(/^node:/, '');
    if (!module || !isBuiltin(module)) continue;
    describe(module, node);
    walk(node.body?.body ?? [], module);
  }
}

/** JSON: a Markdown text for each name, such as `fs.readFile` or `net.Server.prototype.listen`. */
export function coreDocs() {
  const docs = {};
  const files = readdirSync(FOLDER, { recursive: true }).filter((file) =>
    /^(\w+[\\/])?\w+\.d\.ts$/.test(file),
  );
  for (const file of files.sort()) collect(readFileSync(path.join(FOLDER, file), 'utf8'), docs);
  return JSON.stringify(docs);
}
