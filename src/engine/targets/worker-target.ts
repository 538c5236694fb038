import { planLaunch } from '../processes/launch';
import { fitsPin } from '../processes/pinned-node';
import { readableFolders } from '../processes/restriction';
import { WorkerProcess } from '../processes/worker-process';
import type { Target } from './target';

/** A Node process that Gloss starts, and is free to end. */
export const workerTarget: Target = {
  name: 'worker',
  isRunning: false,
  can: {
    restart: true,
    live: true,
    record: true,
    checkExamples: true,
    editValue: true,
    loadModules: true,
    rerunCode: true,
    forwardCalls: false,
    noteOwnWork: false,
    importUnsavedText: true,
    useToolchains: true,
    publishScopes: false,
  },

  async connect(options) {
    const launch = await planLaunch(options);
    const { unmetPin } = launch.node;
    return {
      open: (onEvent) => new WorkerProcess(launch, onEvent),
      readable: launch.isRestricted ? readableFolders(options) : undefined,
      remarkOn: (nodeVersion) =>
        unmetPin && !fitsPin(nodeVersion, unmetPin.version)
          ? `${unmetPin.file} asks for Node ${unmetPin.version}, which is not installed. Using ${nodeVersion}.`
          : undefined,
    };
  },
};
