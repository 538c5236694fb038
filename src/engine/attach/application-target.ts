import type { ApplicationWiring } from '../../protocol/application';
import type { Target } from '../targets/target';
import { applicationInfo } from './application-info';
import { ApplicationLink } from './application-link';

/** The main thread of the application that this engine is inside. */
export const applicationTarget = (wiring: ApplicationWiring): Target => ({
  ...applicationInfo({ ...wiring, records: true }),
  isRunning: true,
  whenStuck: 'The application is blocked in a system call, and cannot be interrupted.',
  connect: async () => ({ open: (onEvent) => new ApplicationLink(wiring, onEvent) }),
});
