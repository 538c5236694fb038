// The runtime on a dev server's own side, where its bundler loads the modules.

// First: the runtime's modules read their host as they load.
import { given } from './install';

import { findSourceMap, type SourceMapping } from 'node:module';
import type { ServedRuntime, ServerWiring } from '../../protocol/dev';
import type { Location } from '../../protocol/places';
import { framesIn } from '../../runtime/served/errors';
import { startServed } from '../../runtime/served/main';

/** A frame that has no map is in its source, or has been mapped already. */
function inSource(frame: Location): Location | undefined {
  const map = findSourceMap(frame.file);
  const entry: Partial<SourceMapping> | undefined = map?.findEntry(
    frame.line - 1,
    frame.column - 1,
  );
  const { originalSource: file, originalLine = 0, originalColumn = 0 } = entry ?? {};
  if (!map) return frame.file.startsWith('webpack') ? undefined : frame;
  return file ? { file, line: originalLine + 1, column: originalColumn + 1 } : undefined;
}

export function start(wiring: ServerWiring): ServedRuntime {
  given.wiring = wiring;
  const runtime = startServed({
    keepsCopies: 'NEXT_RUNTIME' in process.env,
    link: wiring.link,
    async locate(frames, error) {
      const mapped = wiring.mappedStackOf(error);
      return mapped === undefined ? frames.map(inSource) : framesIn(mapped);
    },
  });
  // It is no listener of those events, and so does not change what they do.
  process.on('uncaughtExceptionMonitor', runtime.fail);
  return runtime;
}
