import * as path from 'node:path';
import type { Settings } from '../../engine/api/public-types';

export interface Variables {
  workspaceFolder: string;
  userHome: string;
  env: Readonly<Record<string, string | undefined>>;
}

/**
 * Turns what settings.json holds into the engine's settings. VS Code fills in no variables for an
 * extension, and hands on values of the wrong type, which it only underlines.
 */
export function resolveSettings(
  read: (name: keyof Settings) => unknown,
  variables: Variables,
): Settings {
  const text = (value: unknown): string => fillIn(String(value), variables);
  const location = (value: unknown): string | undefined =>
    typeof value === 'string' && value.trim() !== ''
      ? text(value.trim().replace(/^~(?=$|[\\/])/, '${userHome}'))
      : undefined;
  const absolute = (name: string | undefined): string | undefined =>
    name && path.resolve(variables.workspaceFolder, name);

  const nodePath = location(read('nodePath'));
  const env = read('env');
  const preload = absolute(location(read('preload')));
  const liveTimeout = read('liveTimeout');
  const recordingLimit = read('recordingLimit');
  return {
    // A bare name is for PATH to resolve.
    nodePath: nodePath && /[\\/]/.test(nodePath) ? absolute(nodePath) : nodePath,
    nodeArgs: [read('nodeArgs') ?? []].flat().map(text),
    env: Object.fromEntries(
      Object.entries(typeof env === 'object' && env !== null ? env : {}).map(
        ([name, value]: [string, unknown]) => [name, value === null ? null : text(value)],
      ),
    ),
    envFile: absolute(location(read('envFile'))),
    cwd: absolute(location(read('cwd'))),
    ...(preload && { preload }),
    ...(read('restricted') === true && { restricted: true }),
    ...(read('toolchain') === 'node' && { toolchain: 'node' }),
    liveEffects: read('liveEffects') === 'run' ? 'run' : 'hold',
    runDeclarations: read('runDeclarations') !== false,
    ...(typeof liveTimeout === 'number' && liveTimeout > 0 && { liveTimeout }),
    ...(typeof recordingLimit === 'number' && recordingLimit > 0 && { recordingLimit }),
  };
}

function fillIn(text: string, variables: Variables): string {
  return text.replace(
    /\$\{(?:(workspaceFolder|userHome)|env:([^}]+))\}/g,
    (_match, place: 'workspaceFolder' | 'userHome' | undefined, name: string) =>
      place ? variables[place] : (variables.env[name] ?? ''),
  );
}
