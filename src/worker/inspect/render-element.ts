import Module from 'node:module';

/** A JSX element as HTML, by the project's own renderer. Nothing if it has none. */
export function renderElement(element: object, file: string): string | undefined {
  const [name, method] =
    '$$typeof' in element
      ? ['react-dom/server', 'renderToStaticMarkup']
      : ['preact-render-to-string', 'render'];
  const nodeRequire = Module.createRequire(file);
  try {
    nodeRequire.resolve(name);
  } catch {
    return undefined;
  }
  return (nodeRequire(name) as Record<string, (element: object) => string>)[method]!(element);
}
