// What Vite does for the runtime on its own side.
import { specifiersOf, type Linked } from '../../protocol/served';
import { serverTool } from './server-side';
import type { ChunkModules } from './vite-chunks';
import type { ViteServer } from './vite-types';

export function joinServerSide(server: ViteServer, chunks: ChunkModules): void {
  const { ssrLoadModule, ssrFixStacktrace } = server;
  serverTool.link = async ({ chunk }) => {
    const needsModule = specifiersOf(chunk).length > 0 || chunk.code.includes('.meta');
    return needsModule
      ? (ssrLoadModule.call(server, chunks.add(chunk)) as Promise<Linked>)
      : undefined;
  };
  // The modules of a runner have their stacks mapped as they are made, and these do not.
  server.ssrLoadModule = (...args) => {
    serverTool.mappedStackOf = (error) => {
      ssrFixStacktrace.call(server, error);
      return String(Reflect.get(error, 'stack'));
    };
    return ssrLoadModule.apply(server, args);
  };
  // A framework calls this for an error that it has caught, and may log only its text.
  server.ssrFixStacktrace = (error) => {
    ssrFixStacktrace.call(server, error);
    // A page that is not found is no failure of the code that asked for it.
    const status: unknown = Reflect.getOwnPropertyDescriptor(
      Object(error) as object,
      'status',
    )?.value;
    if (status !== 404) serverTool.fail(error);
  };
}
