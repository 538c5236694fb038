import { root } from './checkout.mjs';
import { run } from './commands.mjs';

export const build = () => run(process.execPath, ['esbuild.mjs'], { cwd: root, stdio: 'inherit' });
