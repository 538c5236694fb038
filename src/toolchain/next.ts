// What `next dev` puts into `process.env`, found by the project's own Next.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Started, ToolchainOptions } from '../protocol/toolchain-messages';
import { manifestOf } from './installed';

interface NextEnv {
  loadEnvConfig(folder: string, isDevelopment: boolean, log: object): unknown;
}

type LoadConfig = (phase: string, folder: string) => Promise<{ env?: Record<string, string> }>;

export async function startNext({ root, configFile }: ToolchainOptions): Promise<Started> {
  const manifest = manifestOf('next', root);
  if (!manifest) throw new Error('It is not installed. Install the project’s packages.');
  const fromNext = createRequire(manifest);
  const before = { ...process.env };
  const mode = before.NODE_ENV === 'test' ? 'test' : 'development';
  process.env.NODE_ENV ??= 'development';
  const log = { info() {}, error: console.error };
  (fromNext('@next/env') as NextEnv).loadEnvConfig(root, true, log);
  const added = Object.entries(process.env).filter(
    ([name]) => !(name in before) && !name.startsWith('__NEXT'),
  );

  // Loading the configuration takes ten times as long, and only its `env` is of use here.
  const hasEnv = configFile && /(?<!\.)\benv\s*[:,}]/.test(readFileSync(configFile, 'utf8'));
  process.env.NEXT_TELEMETRY_DISABLED = '1';
  const { env } = hasEnv
    ? await (fromNext('./dist/server/config.js') as { default: LoadConfig }).default(
        'phase-development-server',
        root,
      )
    : {};
  const envFiles = ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`];
  return {
    version: (fromNext(manifest) as { version: string }).version,
    metaEnv: {},
    define: {},
    variables: { ...(Object.fromEntries(added) as Record<string, string>), ...env },
    configFiles: envFiles.map((name) => path.join(root, name)),
  };
}
