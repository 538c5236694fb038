// One gate on the ways out of the process. Code that the user evaluates passes it untouched.
import { syncBuiltinESMExports } from 'node:module';
import { coreModules } from '../../packages/outside';
import { guardFiles } from './file-gate';
import { guardHttp2, guardNetwork } from './network-gate';
import { guardProcesses } from './process-gate';
import { guardSqlite } from './sqlite-gate';

/** These are slow to load, or warn when they do, so they are guarded when a program first has them. */
function guardIfNeeded(exports: object): void {
  if ('createSecureServer' in exports && 'connect' in exports) guardHttp2(exports);
  else if ('DatabaseSync' in exports) guardSqlite(exports as Parameters<typeof guardSqlite>[0]);
  else return;
  syncBuiltinESMExports();
}

export function installGate(): void {
  guardFiles();
  guardNetwork();
  guardProcesses();
  coreModules.seen.forEach(guardIfNeeded);
  coreModules.listeners.add(guardIfNeeded);
}
