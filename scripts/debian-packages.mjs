import { existsSync } from 'node:fs';
import { run } from './commands.mjs';

/** Installs them where that can be done unasked: as root on Debian, which is how CI runs. */
export async function installDebianPackages(names) {
  const isDebian = existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release');
  if (!isDebian || process.getuid() !== 0) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // Another suite may be installing too.
  const wait = ['-o', 'DPkg::Lock::Timeout=600'];
  await run('apt-get', [...wait, 'update'], { env });
  await run('apt-get', [...wait, 'install', '--yes', '--no-install-recommends', ...names], { env });
  return true;
}
