/**
 * For a process that Gloss starts with a hidden console. Where that has no title, Node aborts as soon
 * as anything reads `process.title`, which an import of `node:process` does.
 */
export function nameConsole(): void {
  if (process.platform === 'win32') process.title = process.execPath;
}
