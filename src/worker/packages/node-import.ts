import Module from 'node:module';
import { programError, realm } from '../../runtime/realm';
import { process } from '../host/node';

type Importer = (specifier: string, options?: object) => Promise<object>;

const importers = new Map<string, Importer>();
const { _compile: compile } = Module.prototype as unknown as {
  _compile(this: Module, code: string, file: string): void;
};

function compileAt(file: string, call: string): Importer {
  const module = new Module(file);
  // The name keeps its frame from being taken for a line of that file.
  compile.call(module, `module.exports = (a, b) => ${call} //# sourceURL=gloss:import`, file);
  return module.exports as Importer;
}

/** An `import()` that Node takes to be written in this file. */
export function importerAt(file: string): Importer {
  let importer = importers.get(file);
  if (!importer) importers.set(file, (importer = compileAt(file, 'import(a, b)')));
  return importer;
}

/** The same for `import.source()`. */
export function sourceImporterAt(file: string): Importer {
  try {
    return compileAt(file, 'import.source(a)');
  } catch {
    const message = `Node ${process.versions.node} has no source-phase imports. Use Node 24.5 or later.`;
    throw programError(realm.Error, message, sourceImporterAt);
  }
}

export type Resolve = (specifier: string, parent: string) => string;

/** Node's `import.meta.resolve`, with its second parameter. */
export async function nodeResolver(file: string): Promise<Resolve> {
  const namespace = await importerAt(file)(
    'data:text/javascript,export default import.meta.resolve',
  );
  return (namespace as { default: Resolve }).default;
}
