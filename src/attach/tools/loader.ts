// The loader for webpack, rspack and Turbopack. It comes first, and so sees the file as it is written.
import { DEV_KEY, DEV_VARIABLE, type DevRun } from '../../protocol/dev';
import { isInstalled } from '../../protocol/packages';
import { linkTo } from './hub-link';

/** Next is given them. A project's own configuration needs none. */
export interface LoaderOptions {
  side?: 'page' | 'server';
  hub?: DevRun['hub'];
  context?: string;
  isTurbopack?: boolean;
}

interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  mode?: string;
  target?: string;
  _compiler?: { watchMode?: boolean };
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  async(): (error: null, code: string, map?: unknown) => void;
}

function hubOfProcess(): DevRun['hub'] {
  const given = (Reflect.get(process, Symbol.for(DEV_KEY)) as { run: DevRun } | undefined)?.run;
  return (given ?? (JSON.parse(process.env[DEV_VARIABLE] ?? '{}') as DevRun)).hub;
}

let hasTold = false;

export default function loader(this: LoaderContext, source: string, map: unknown): void {
  const done = this.async();
  const { resourcePath: file, rootContext, mode, target = 'web' } = this;
  const options = this.getOptions();
  const { hub = hubOfProcess(), context = rootContext } = options;
  const side = options.side ?? (/node/.test(target) ? 'server' : 'page');
  // A build that ends may be deployed, whatever its mode.
  const isServed = options.hub || this._compiler?.watchMode || process.env.WEBPACK_SERVE;
  if (!hub || !isServed || mode === 'production' || isInstalled(file))
    return done(null, source, map);
  const link = linkTo(hub);
  if (!options.hub && !hasTold) link.tell({ type: 'status', tool: 'a bundler' });
  hasTold = true;
  const asked = { file, code: source, context, runtime: side === 'page' ? '' : undefined };
  return void link.serve(asked).then(({ code, mappings, unsaved, stamps }) => {
    if (stamps) this.addDependency(options.isTurbopack ? stamps.inside : stamps.outside);
    if (!code) return done(null, unsaved ?? source, unsaved ? undefined : map);
    return done(null, code, {
      version: 3,
      sources: [file],
      sourcesContent: [unsaved ?? source],
      names: [],
      mappings,
    });
  });
}
