// Starts the runtime in a dev server's own process, when the first served module runs there.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { ServedRuntime, ServerWiring } from '../../protocol/dev';
import type { HubLink } from './hub-link';

/** Between the runtime and Vite's plugin, whichever of them comes first. */
export const serverTool: Omit<ServerWiring, 'write'> & Pick<ServedRuntime, 'fail'> = {
  fail() {},
  link: async () => undefined,
  mappedStackOf: () => undefined,
};

export function startServerSide(link: HubLink): void {
  const { start } = createRequire(__filename)(path.join(__dirname, 'server-runtime.js')) as {
    start(wiring: ServerWiring): ServedRuntime;
  };
  const { write } = link.open('server', { serve: (request) => serve(request), closed() {} });
  const { serve, fail } = start({
    write,
    link: (request) => serverTool.link(request),
    mappedStackOf: (error) => serverTool.mappedStackOf(error),
  });
  serverTool.fail = fail;
}
