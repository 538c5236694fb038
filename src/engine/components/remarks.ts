// A component's script runs with no parent, no page and no application. These lines would miss them.
import type { Statement } from '../../protocol/code';
import { VUE_PLUGINS } from './plugins';

export const MOUNT_HOOK = /^on(Mount|(Before)?Mount(ed)?)\s*\(/;

export function remarkOn({ uses }: Statement, source: string): string | undefined {
  if (MOUNT_HOOK.test(source)) return 'Not called: nothing is mounted here';
  const plugin = Object.values(VUE_PLUGINS).find((each) =>
    uses.some((name) => each?.calls.test(name)),
  );
  if (plugin) return `No application runs here: ${plugin.remark}`;
  if (uses.includes('$props')) return 'No parent passes props here: each has its default';
  return undefined;
}
