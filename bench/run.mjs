// Measures Gloss beside its peers, and prints a Markdown table.
//
//     npm run bench [-- GROUP...]
import os from 'node:os';
import { build } from '../scripts/build.mjs';
import { temporaryFolder } from '../scripts/temporary-folder.mjs';
import { HEADER, row } from './table.mjs';

const GROUPS = [
  'results',
  'live',
  'live-data',
  'live-packages',
  'cpu',
  'values',
  'recording',
  'recording-real',
  'application',
  'pages',
  'imports',
  'toolchains',
  'tests',
  'interrupts',
  'memory',
  'editor',
];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !GROUPS.includes(name));
if (unknown) throw new Error(`There is no group ${unknown}. Name any of ${GROUPS.join(', ')}.`);

await build();
process.env.GLOSS_HOME = temporaryFolder('state');
const { VERSIONS } = await import('./peers.mjs');
// Reading extra certificates would add the same large constant to the start of every Node.
const certificates = process.env.NODE_EXTRA_CA_CERTS;
const peers = Object.entries(VERSIONS).map((pair) => pair.join(' '));
console.log(
  `${os.availableParallelism()} × ${os.cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}; ${peers.join(', ')}\n`,
);
console.log(HEADER);
for (const name of asked.length > 0 ? asked : GROUPS) {
  // A group may install what it needs as it loads.
  if (certificates) process.env.NODE_EXTRA_CA_CERTS = certificates;
  const { default: measure } = await import(`./${name}.mjs`);
  delete process.env.NODE_EXTRA_CA_CERTS;
  for (const each of await measure()) console.log(row(each));
}
