import { publishedUnit } from '../application/published';
import { liveUnitOf } from '../live/live-files';
import type { Unit } from '../modules/unit';
import { findUnit } from '../modules/units';

export const unitToLookIn = (file: string): Unit | undefined =>
  liveUnitOf(file) ?? publishedUnit(file) ?? findUnit(file);
