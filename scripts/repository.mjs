// The repository's address, against which the Marketplace resolves the README's links.
import { root } from './checkout.mjs';
import { run } from './commands.mjs';

/** As a browser would open it. Nothing for a folder, or for what is no address. */
export function webAddressOf(remote) {
  const [, host, project] =
    /^(?:(?:git\+)?(?:https?|ssh|git):\/\/(?:[^@/]+@)?|[\w.-]+@)([\w-]+(?:\.[\w-]+)+)(?::\d+(?=\/))?[:/](.+?)(?:\.git)?\/?$/.exec(
      remote.trim(),
    ) ?? [];
  return host && `https://${host}/${project}`;
}

/** The one that is given, or else that of the git remote `origin`, if there is one. */
export async function findRepository(given) {
  if (given === undefined)
    return webAddressOf(
      await run('git', ['remote', 'get-url', 'origin'], { cwd: root }).catch(() => ''),
    );
  const address = webAddressOf(given);
  if (!address)
    throw new Error(`${given} is not a repository's address, such as https://HOST/OWNER/NAME.`);
  return address;
}

/** For a package with no repository, in which they would all be dead. */
export const withoutRelativeLinks = (markdown) =>
  markdown
    .replace(/!\[[^\]]*\]\((?!https:)[^)]*\)\n*/g, '')
    .replace(/\[([^\]]*)\]\((?!https?:|#)[^)]*\)/g, '$1');
