import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { inCheckout, readJson, root } from './checkout.mjs';

/** The licences of the packages that src/ imports, of their dependencies, and of `others`. */
export async function thirdPartyNotices(others) {
  const folders = new Set();
  const add = (name, from) => {
    const folder = findPackage(name, from);
    if (folders.has(folder)) return;
    folders.add(folder);
    const { dependencies = {} } = readJson(path.join(folder, 'package.json'));
    for (const dependency of Object.keys(dependencies)) add(dependency, folder);
  };
  for (const name of await importedPackages()) add(name, root);
  // `gloss.doc` shows its comments.
  folders.add(findPackage('@types/node', root));
  const notices = new Set([...folders, ...others].map(notice));
  const heading = 'Gloss contains code of the following packages.';
  return `${[heading, ...[...notices].sort()].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

async function importedPackages() {
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ['src/**/*.ts'],
    outdir: inCheckout('dist'),
    write: false,
    bundle: true,
    external: ['*'],
    format: 'esm',
    metafile: true,
    logLevel: 'silent',
  });
  return Object.values(metafile.inputs)
    .flatMap((input) => input.imports.map((each) => each.path))
    .filter((name) => /^(?!node:)[@a-z]/.test(name) && !isBuiltin(name) && name !== 'vscode')
    .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)[0]);
}

// require.resolve cannot do this for a package whose `exports` hide its package.json.
function findPackage(name, from) {
  const folder = path.join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  if (from === root) throw new Error(`${name} is not installed. Run \`npm ci\`.`);
  return findPackage(name, path.dirname(from));
}

function notice(folder) {
  const { name, version, license, author } = readJson(path.join(folder, 'package.json'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(path.join(folder, file), 'utf8').trim());
  const credit = `By ${author?.name ?? author ?? 'its authors'}. The package has no licence file.`;
  return [`${name} ${version} (${license})`, ...(texts.length > 0 ? texts : [credit])].join('\n\n');
}
