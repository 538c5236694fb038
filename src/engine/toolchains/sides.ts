// Tells browser code from server code, which a project keeps side by side.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Statement } from '../../protocol/code';
import { NEEDS_DOM } from '../../protocol/dom-names';
import type { Side } from '../../protocol/toolchain-messages';
import { frameworkOf } from '../components/script-blocks';
import type { Project } from './projects';

/** Code for a page uses these too, in a scratch file or through a polyfill. */
const PORTABLE =
  /^(node:)?(assert|buffer|events|path|perf_hooks|querystring|test|timers|url|util)(\/|$)/;

const SERVER_PACKAGES =
  /^(server-only|svelte\/server|next\/(headers|server|cache)|\$app\/server|\$env\/\w+\/private|express|fastify|koa|h3|@hono\/node-server|@nestjs\/.*|@trpc\/server|pg|postgres|mysql2?|mongodb|mongoose|(io)?redis|better-sqlite3|@libsql\/client|@prisma\/client|typeorm|knex|sequelize|dotenv|nodemailer|firebase-admin|stripe|ws|fs-extra|execa|sharp|jsdom|happy-dom|puppeteer(-core)?|playwright(-core)?|@playwright\/test|msw\/node|vite)(\/|$)/;

const SERVER_NAME = /(^|[./+])server(\.\w+)?($|\/)|\.remote(\.\w+)?$/;
const SERVER_PATH =
  /^(api|backend|bin|cli|db|functions|prisma|scripts|tools)\/|^[^/]*\.config\.\w+$/;
const NEXT_SERVER_PATH = /(^|\/)(route|middleware|proxy|instrumentation)\.\w+$|pages\/api\//;

const directiveOf = (text: string, [first]: readonly Statement[]): string | undefined =>
  first && /^['"]use (client|server)['"]/.exec(text.slice(first.start, first.start + 12))?.[1];

/** Whether only server code may import it. */
export const isServerSpecifier = (specifier: string): boolean =>
  isBuiltin(specifier)
    ? !PORTABLE.test(specifier)
    : SERVER_PACKAGES.test(specifier) ||
      (/^([.$~#]|@\/)/.test(specifier) && SERVER_NAME.test(specifier));

/** What a statement imports whenever its file runs. Behind an `import()` may lie the other side. */
export const staticImportsOf = ({ kind, specifiers = [], isModular, uses }: Statement): string[] =>
  kind === 'import' || (kind === 'other' && isModular) || uses.includes('require')
    ? specifiers
    : [];

export function freeNamesIn(
  statements: readonly Statement[],
  test: (name: string) => boolean,
): string[] {
  const names = statements.flatMap(({ uses, usesLater }) => [
    ...uses.filter(test),
    ...usesLater.filter(test),
  ]);
  return names.filter((name) => !statements.some(({ declares }) => declares.includes(name)));
}

/** The side that a file itself shows, if it does. */
export function ownSide(
  file: string,
  text: string,
  statements: readonly Statement[],
  { root, tool }: Pick<Project, 'root'> & { tool?: Project['tool'] },
): Side | undefined {
  const directive = directiveOf(text, statements);
  if (frameworkOf(file) || directive === 'client') return 'browser';
  const imports = statements.flatMap((each) => (each.specifiers ? staticImportsOf(each) : []));
  const inRoot = path.relative(root, file).replaceAll('\\', '/');
  if (directive || imports.some(isServerSpecifier) || SERVER_NAME.test(inRoot)) return 'server';
  if (!tool) return undefined;
  const usesDom = freeNamesIn(statements, (name) => NEEDS_DOM.test(name)).length > 0;
  if (usesDom && !/typeof\s+(window|document|localStorage)\b/.test(text)) return 'browser';
  if (SERVER_PATH.test(inRoot) || (tool === 'next' && NEXT_SERVER_PATH.test(inRoot)))
    return 'server';
  // Next renders JSX on the server first.
  if (tool !== 'next' && statements.some(({ hasJsx }) => hasJsx)) return 'browser';
  return imports.some(isBuiltin) ? 'server' : undefined;
}
