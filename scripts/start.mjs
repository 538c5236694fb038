// Opens examples/tour.ts with Gloss installed, in a profile that is not the user's own.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { build } from './build.mjs';
import { inCheckout } from './checkout.mjs';
import { startCodeServer } from './code-server.mjs';
import { findOnPath, run } from './commands.mjs';
import { createProfile } from './editor-profile.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { writeVsix } from './vsix.mjs';

const examples = inCheckout('examples');
const tour = path.join(examples, 'tour.ts');
// Gloss runs nothing until the folder is trusted, and by default only a banner says so.
const settings = { 'security.workspace.trust.startupPrompt': 'always' };

console.log('Packaging Gloss');
await build();
const vsix = await writeVsix({ out: inCheckout('gloss.vsix') });
const code = findDesktopCode();
await (code ? openOnDesktop() : serve());

// Under Remote SSH, containers and WSL, `code` only relays to an editor elsewhere. It ignores the
// profile's flags, and would install into the user's own.
function findDesktopCode() {
  const found = findOnPath('code');
  const isRelay = found && /[\\/]remote-cli[\\/]|^\/mnt\/[a-z]\//.test(realpathSync(found));
  return isRelay ? undefined : found;
}

async function openOnDesktop() {
  // The window outlives this script, so removing the profile is left to the system.
  const profile = await createProfile(mkdtempSync(path.join(tmpdir(), 'gloss-')), settings);
  await run(code, [...profile.args, '--install-extension', vsix]);
  await run(code, [...profile.args, '--new-window', examples, tour], { stdio: 'inherit' });
  console.log('Opened examples/tour.ts in VS Code. Trust the folder, then press Alt+Enter.');
}

async function serve() {
  const profile = await createProfile(temporaryFolder('start'), settings);
  const password = randomBytes(12).toString('hex');
  const server = await startCodeServer({ profile, vsix, password });
  console.log(`
  Address:  ${server.address(examples, { openFile: tour })}
  Password: ${password}

Trust the folder, then press Alt+Enter on a line. Ctrl+C here stops the server.`);
  await server.exited;
  console.error(`code-server stopped.\n${server.output()}`);
  process.exit(1);
}
