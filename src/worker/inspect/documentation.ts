// `gloss.doc`: a package's README, or what Node's type declarations say of a part of its core.
import fs from 'node:fs';
import path from 'node:path';
import { ask } from '../../runtime/channel';
import { currentOwner } from '../../runtime/code/ownership';
import { originalOf } from '../../runtime/function-text';
import { definitionOf, src } from '../../runtime/inspect/definitions';
import { markdownTexts } from '../../runtime/inspect/picture-kinds';
import { isObject, programError, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { process } from '../host/node';
import { packageOf } from '../packages/outside';
import { createRequire, isBuiltin } from '../packages/packages';

const { existsSync, readdirSync, readFileSync } = fs;

let coreDocs: Record<string, string> | undefined;

/** By names such as `fs`, `fs.readFile` and `http.Server.prototype.listen`. */
const core = (): Record<string, string> =>
  (coreDocs ??= JSON.parse(readFileSync(path.join(__dirname, 'core-docs.json'), 'utf8')) as Record<
    string,
    string
  >);

function coreValue(name: string, loaded: ReadonlySet<string>): unknown {
  const [module = '', ...keys] = name.split('.');
  // A module that has not been loaded cannot be where a value came from, and loading some warns.
  if (!loaded.has(`NativeModule ${module}`) && module !== 'process') return undefined;
  let value: unknown = require(`node:${module}`);
  for (const key of keys)
    value = isObject(value) && Object.hasOwn(value, key) ? dataOf(value, key) : undefined;
  return value;
}

function coreDocOf(value: object): string | undefined {
  const loaded = new Set(Array.from(Reflect.get(process, 'moduleLoadList') as string[]));
  const candidates = [value, dataOf(value, 'default')].filter(isObject).map(originalOf);
  const name = Object.keys(core()).find((each) => {
    const found = coreValue(each, loaded);
    return isObject(found) && candidates.includes(originalOf(found));
  });
  return name && core()[name];
}

function readmeAround(file: string): string | undefined {
  const folder =
    /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? linkedPackage(file);
  const name =
    folder && readdirSync(folder).find((each) => /^readme(\.(md|markdown|txt))?$/i.test(each));
  return name && readFileSync(path.join(folder, name), 'utf8').replace(/^\uFEFF/, '');
}

function linkedPackage(file: string): string | undefined {
  const folder = path.dirname(file);
  if (existsSync(path.join(folder, 'package.json'))) return folder;
  return folder === file ? undefined : linkedPackage(folder);
}

function docOfName(name: string): string | undefined {
  const inCore = name.replace(/^node:/, '').replace(/\.promises\b/, '/promises');
  if (Object.hasOwn(core(), inCore) || isBuiltin(name)) return core()[inCore];
  const from = currentOwner()?.file ?? path.join(process.cwd(), 'index.js');
  const installed = Array.from(createRequire(from).resolve.paths(name) ?? [], (folder) =>
    path.join(folder, name, 'package.json'),
  );
  const file =
    installed.find((each) => existsSync(each)) ??
    ask('resolve', { specifier: name, from, mode: 'import' }).file;
  return file && readmeAround(file);
}

function docOfValue(value: object): string | undefined {
  const where = typeof value === 'function' ? definitionOf(value) : undefined;
  const written = where && `\`\`\`ts\n${src(value)}\n\`\`\``;
  if (where && 'chunk' in where) return written;
  const file = packageOf(value) ?? where?.file;
  return (file && readmeAround(file)) || written || coreDocOf(value);
}

export function doc(subject: unknown): string {
  const text =
    typeof subject === 'string'
      ? docOfName(subject)
      : isObject(subject)
        ? docOfValue(subject)
        : undefined;
  if (!text) {
    const message =
      "gloss.doc found nothing for that. Give it a package's name or export, a function, or a part of Node's core.";
    throw programError(realm.Error, message, doc);
  }
  markdownTexts.unshift(text);
  markdownTexts.length = Math.min(markdownTexts.length, 20);
  return text;
}
