export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** The installed package that a file belongs to. */
export function packageAround(file: string): { name: string; folder: string } | undefined {
  const [folder, name] = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file) ?? [];
  return folder && name ? { name: name.replace('\\', '/'), folder } : undefined;
}
