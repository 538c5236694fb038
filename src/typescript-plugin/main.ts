// A plugin for the editor's TypeScript server. It gives every project the `gloss` global, and gives
// scratch files what they have when Gloss runs them.
import path from 'node:path';
import type ts from 'typescript';
import { ScratchFiles, type Configuration } from './scratch-files';

/** As the server writes a path. */
const GLOBAL = path.join(__dirname, '..', 'types', 'global.d.ts').replaceAll('\\', '/');

/** A program's own `gloss` wins, since it is declared first, and is no fault of the program's. */
const isOurDoing = ({ relatedInformation = [], code }: ts.Diagnostic): boolean =>
  [2300, 2451].includes(code) && relatedInformation.some(({ file }) => file?.fileName === GLOBAL);

export default function init({ typescript }: { typescript: typeof ts }): ts.server.PluginModule {
  let scratch: ScratchFiles | undefined;
  return {
    create(info) {
      const { languageService: service, languageServiceHost: host, project } = info;
      if (project.projectService.serverMode !== typescript.LanguageServiceMode.Semantic)
        return service;
      const namesOf = host.getScriptFileNames.bind(host);
      host.getScriptFileNames = () => {
        const names = namesOf();
        return names.length && !names.includes(GLOBAL) ? [...names, GLOBAL] : names;
      };
      if (project.projectKind === typescript.server.ProjectKind.Inferred)
        scratch = new ScratchFiles(typescript, info);
      return {
        ...service,
        getSemanticDiagnostics: (file) =>
          service.getSemanticDiagnostics(file).filter((each) => !isOurDoing(each)),
        getCompletionsAtPosition(file, position, ...rest) {
          const found = service.getCompletionsAtPosition(file, position, ...rest);
          const more = scratch?.packagesAt(file, position) ?? [];
          return found && more.length ? { ...found, entries: [...more, ...found.entries] } : found;
        },
      };
    },
    onConfigurationChanged: (configuration: Configuration) => scratch?.configure(configuration),
  };
}
