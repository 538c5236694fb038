// Code for another platform cannot run under Node. These are the sentences that say so.
import path from 'node:path';
import { packageAround } from '../../protocol/packages';
import { readJson } from '../project/folders';
import type { Manifest } from './projects';

const SPECIFIERS: [RegExp, string][] = [
  [/^(cloudflare|workerd):/, 'Cloudflare Workers (workerd)'],
  [/^bun($|:)/, 'Bun'],
  [/^(npm|jsr):|^https?:\/\/(deno\.land|jsr\.io)\//, 'Deno'],
  [/^https?:/, 'Deno or a browser'],
  [/^react-native($|\/)/, 'React Native'],
];

const GLOBALS: Record<string, string> = {
  Deno: 'Deno',
  Bun: 'Bun',
  __DEV__: 'React Native',
  HTMLRewriter: 'Cloudflare Workers (workerd)',
  WebSocketPair: 'Cloudflare Workers (workerd)',
};

const sentence = (what: string, platform: string): string =>
  `${what} needs ${platform}, and cannot run under Node.`;

export function refusalOfSpecifier(specifier: string): string | undefined {
  const platform = SPECIFIERS.find(([pattern]) => pattern.test(specifier))?.[1];
  return platform && sentence(`'${specifier}'`, platform);
}

export const refusalOfGlobal = (name: string): string | undefined =>
  Object.hasOwn(GLOBALS, name) ? sentence('This code', GLOBALS[name]!) : undefined;

export const refusalOfFlow = (text: string, isNative: boolean): string | undefined =>
  /^\s*(\/\/|\/?\*+)\s*@flow\b/m.test(text.slice(0, 2000))
    ? sentence('Code with Flow types', isNative ? 'React Native' : 'Babel')
    : undefined;

/** The package that an installed file belongs to, with the names that it depends on. */
export function packageOf(
  file: string,
): { name: string; folder: string; needs: string[] } | undefined {
  const found = packageAround(file);
  if (!found) return undefined;
  const { name, folder } = found;
  const { dependencies, peerDependencies } =
    readJson<Manifest>(path.join(folder, 'package.json')) ?? {};
  return {
    name,
    folder,
    needs: Object.keys({ ...dependencies, ...peerDependencies }),
  };
}

/** For a package of a React Native project. It is given if the package does not load. */
export function refusalOfNativePackage(specifier: string, file: string): string | undefined {
  const { name = '', needs = [] } = packageOf(file) ?? {};
  const isNative = [name, ...needs].some((each) => /^@?(expo|react-native)($|[-/])/.test(each));
  return isNative ? sentence(`'${specifier}'`, 'React Native') : undefined;
}
