// Installs the dependencies if they are missing or older than the lockfile.
import { statSync } from 'node:fs';
import { inCheckout, root } from './checkout.mjs';
import { npm } from './commands.mjs';

const modified = (file) => statSync(inCheckout(file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes this record last, so an install that was cut short does not count.
const installed = modified('node_modules/.package-lock.json');
// `npm install` saves both files in the same moment, in either order.
const slack = 2000;

if (installed + slack < modified('package-lock.json')) {
  console.error('Installing dependencies');
  // No dependency needs its install script, and the one of vsce's keytar downloads a binary.
  const flags = ['--include=dev', '--ignore-scripts', '--dry-run=false'];
  // Under `npm pack`, standard output is for the tarball's name.
  await npm(['ci', ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}
