import { inCheckout } from './checkout.mjs';
import { run } from './commands.mjs';
import { stageExtension } from './stage-extension.mjs';

/** Packages the current build as `out`, an absolute path, and resolves to it. */
export async function writeVsix({ out, target }) {
  const vsce = inCheckout('node_modules/@vscode/vsce/vsce');
  const args = ['package', '--out', out, '--ignoreFile', inCheckout('.vscodeignore')];
  args.push('--no-yarn', '--allow-missing-repository', '--no-rewrite-relative-links');
  if (target) args.push('--target', target);
  await run(process.execPath, [vsce, ...args], { cwd: await stageExtension({ target }) });
  return out;
}
