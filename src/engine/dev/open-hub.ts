// Listens for a command's processes. The hub itself is loaded for the first that has something to say.
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { DevRun } from '../../protocol/dev';
import { writeDevRun } from '../attach/dev-runs';
import { listenPrivately, newToken } from '../attach/private-socket';
import type { Hub } from './hub';

export async function openHub(root: string): Promise<{ address: DevRun['hub']; close(): void }> {
  const tokens = { token: newToken(), pageToken: newToken() };
  let hub: Hub | undefined;
  const { server, socket, folder } = await listenPrivately((client) => {
    const loaded = createRequire(__filename)(path.join(__dirname, 'hub.js')) as { Hub: typeof Hub };
    (hub ??= new loaded.Hub(root, { ...tokens, socket })).admit(client);
  });
  const file = writeDevRun({ root, socket }, {});
  return {
    address: { socket, ...tokens },
    close() {
      server.close();
      hub?.close();
      for (const each of folder ? [file, folder] : [file])
        rmSync(each, { recursive: true, force: true });
    },
  };
}
