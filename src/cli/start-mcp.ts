// `gloss mcp [FOLDER]`. The protocol's SDK is a bundle of its own, which no other command waits for.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { realPathOf } from '../system/real-path';
import { milliseconds, replOptions, UsageError, type Flags } from './arguments';

export function startMcp(operands: readonly string[], flags: Flags): Promise<number> {
  if (operands.length > 1) throw new UsageError('mcp takes one folder at most.');
  const root = path.resolve(operands[0] ?? '');
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`There is no folder ${operands[0]}.`);
  const allows = { application: !!flags['allow-application'], editor: !!flags['allow-editor'] };
  if (flags.restricted && (allows.application || allows.editor))
    throw new UsageError('An application or an editor would run code that --restricted refuses.');
  const { serveAgent } = createRequire(__filename)(
    path.join(__dirname, 'mcp.js'),
  ) as typeof import('./mcp/server');
  return serveAgent({
    options: { ...replOptions(flags), root: realPathOf(root), showsPrivates: true },
    allows,
    timeLimit: milliseconds('--timeout', flags.timeout) || undefined,
  });
}
