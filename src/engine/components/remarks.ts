// A component's script runs with no parent, no page and no application. These lines would miss them.
import type { Statement } from '../../protocol/code';

export const MOUNT_HOOK = /^on(Mount|(Before)?Mount(ed)?)\s*\(/;

export function remarkOn({ uses }: Statement, source: string): string | undefined {
  if (MOUNT_HOOK.test(source)) return 'Not called: nothing is mounted here';
  if (uses.some((name) => /^useRouter?$/.test(name)))
    return 'No application runs here: a router with one empty route stands in';
  if (uses.includes('$props')) return 'No parent passes props here: each has its default';
  return undefined;
}
