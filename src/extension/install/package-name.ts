const part = '[a-z0-9][\\w.-]*';
const packageName = new RegExp(`^(?:@${part}/)?${part}$`, 'i');

/**
 * Whether a package manager can only take this as the name of a package: not as a flag, a version,
 * an address, a folder or an archive. The name comes from the program.
 */
export function isPackageName(name: string): boolean {
  return name.length <= 214 && packageName.test(name) && !/\.(?:tgz|tar|tar\.gz)$/i.test(name);
}
