import Module from 'node:module';

type Importer = (specifier: string, options?: object) => Promise<object>;

const importers = new Map<string, Importer>();
const { _compile: compile } = Module.prototype as unknown as {
  _compile(this: Module, code: string, file: string): void;
};

/** An `import()` that Node takes to be written in this file. */
export function importerAt(file: string): Importer {
  let importer = importers.get(file);
  if (!importer) {
    const module = new Module(file);
    // The name keeps its frame from being taken for a line of that file.
    compile.call(
      module,
      'module.exports = (a, b) => import(a, b) //# sourceURL=gloss:import',
      file,
    );
    importers.set(file, (importer = module.exports as Importer));
  }
  return importer;
}
