// Which names can be read beforehand, for code that V8 is to refuse every side effect.
import type { Binding } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import type { Unit } from '../modules/unit';

/** An import from CommonJS may be behind a getter. */
export function mayRunGetter(binding: Binding): boolean {
  try {
    const found = binding.isImport && binding.save().source?.lookUp?.();
    return typeof found === 'function' && !found.runsNoGetter;
  } catch {
    return true;
  }
}

export function scopesReachedFrom(root: Unit): Scope[] {
  const units = new Set([root]);
  for (const unit of units) for (const next of unit.imported) units.add(next);
  return Array.from(units, ({ scope }) => scope);
}
