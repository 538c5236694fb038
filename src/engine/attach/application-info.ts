import type { TargetInfo } from '../api/capabilities';

/** `main` is the file that `gloss start` ran. Without one, Node itself has loaded the application. */
export const applicationInfo = ({ title, main }: { title: string; main?: string }): TargetInfo => ({
  name: title,
  whyNot: 'a running application. Detach from it first.',
  can: {
    restart: false,
    live: false,
    record: false,
    checkExamples: false,
    editValue: false,
    loadModules: !!main,
    // To load a module again would start its servers and connections again.
    rerunCode: false,
    forwardCalls: !!main,
    // It runs what is saved, whatever a client's editor holds.
    importUnsavedText: false,
    useToolchains: false,
    publishScopes: true,
  },
});
