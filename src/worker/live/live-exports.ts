// A live file's exports are all known before any statement runs, for a cycle that leads back to it.
import type { Step } from '../../protocol/code';
import type { Exporter } from '../modules/exports';
import { isLenient, isUnit } from '../modules/loader';
import { currentUnit } from '../modules/require-cache';
import type { Unit } from '../modules/unit';
import { resolve } from '../packages/resolutions';

export function declareExports(unit: Unit, steps: readonly Step[]): void {
  const names = new Set<string>();
  const stars = new Set<string>();
  for (const { exports = [], import: code } of steps) {
    for (const [name, local] of exports) {
      if (!unit.exports.has(name)) unit.exports.set(name, { local });
      names.add(name);
    }
    if (!code) continue;
    // Until its import has run, and puts the real link here.
    const from = (): Exporter | undefined => {
      const found = resolve(code.specifier, unit, 'import');
      const other = isUnit(found) ? currentUnit(found) : undefined;
      const interop = { unwrapsDefault: isLenient(unit), isLive: true };
      return other?.isModule ? other.exporter(interop) : undefined;
    };
    for (const [exported, name] of code.exports) {
      if (!unit.exports.has(exported)) unit.exports.set(exported, { from, name });
      names.add(exported);
    }
    if (code.exportsAll && !unit.exports.stars.has(code.specifier))
      unit.exports.stars.set(code.specifier, from);
    if (code.exportsAll) stars.add(code.specifier);
  }
  unit.exports.keep(names);
  for (const specifier of unit.exports.stars.keys())
    if (!stars.has(specifier)) unit.exports.stars.delete(specifier);
}
