import type { TargetInfo } from '../api/capabilities';
import type { Endpoint } from './endpoint-files';

/** `main` is the file that `gloss start` ran. Without one, Node itself has loaded the application, or a dev server. */
export const applicationInfo = ({
  title,
  main,
  served,
  records,
  isEditor,
}: Pick<Endpoint, 'title' | 'main' | 'served' | 'records' | 'isEditor'>): TargetInfo => ({
  name: title,
  whyNot: 'a running application. Detach from it first.',
  can: {
    restart: false,
    live: false,
    record: !!records && !!(main ?? served ?? isEditor),
    checkExamples: false,
    editValue: false,
    loadModules: !!(main ?? served),
    // To load a module again would start its servers and connections again.
    rerunCode: false,
    forwardCalls: !!(main ?? served),
    noteOwnWork: !!(main ?? served),
    // It runs what is saved, whatever a client's editor holds.
    importUnsavedText: false,
    useToolchains: false,
    publishScopes: !served,
  },
});
