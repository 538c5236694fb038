import path from 'node:path';

/** Gives the path of a module that exports this. */
export function fileExporting(reporter: unknown): string {
  Reflect.defineProperty(process, Symbol.for('gloss.reporter'), {
    value: reporter,
    configurable: true,
  });
  return path.join(__dirname, 'test-reporter.js');
}
