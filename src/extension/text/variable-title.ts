import * as path from 'node:path';
import type { MissingVariable } from '../../engine/api/host-types';

export const variableFixTitle = (missing: MissingVariable): string =>
  'envFile' in missing
    ? `Load ${path.basename(missing.envFile)} in Gloss`
    : `Set ${missing.name}=${missing.value} in Gloss`;
