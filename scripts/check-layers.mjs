// Holds the inside of each room to the order in layers.mjs. oxlint holds who may import whom among
// the rooms, and that no files form a circle.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inCheckout } from './checkout.mjs';
import { layers } from './layers.mjs';

const MAX_LOOSE_FILES = 8;
const SPECIFIER = /(?:from |import\(|^import )'(\.[^']*)'/gm;

const partOf = (file) => file.split(path.sep)[0].replace(/\.ts$/, '');

/** What is wrong in a room's folder, given its rows. */
export function faultsIn(folder, rows) {
  const rowOf = (part) => rows.findIndex((row) => row.split(' ').includes(part));
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const parts = new Set(files.map(partOf));
  const loose = files.filter((file) => !file.includes(path.sep)).length;
  const faults = [
    ...(loose > MAX_LOOSE_FILES ? [`${loose} loose files are over ${MAX_LOOSE_FILES}`] : []),
    ...[...parts].filter((part) => rowOf(part) < 0).map((part) => `${part} has no row`),
    ...rows
      .flatMap((row) => row.split(' '))
      .filter((part) => !parts.has(part))
      .map((part) => `${part} does not exist`),
  ];
  for (const file of files) {
    const from = partOf(file);
    for (const [, specifier] of readFileSync(path.join(folder, file), 'utf8').matchAll(SPECIFIER)) {
      const to = partOf(path.join(path.dirname(file), specifier));
      if (to !== '..' && to !== from && rowOf(to) <= rowOf(from))
        faults.push(`${file} imports ${specifier}, but ${to} is not below ${from}`);
    }
  }
  return faults;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [room, rows] of Object.entries(layers)) {
    for (const fault of faultsIn(inCheckout('src', room), rows)) {
      console.error(`src/${room}: ${fault} (scripts/layers.mjs)`);
      process.exitCode = 1;
    }
  }
}
