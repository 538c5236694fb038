import type { Call } from '../api/recording-types';

type Described = Pick<Call, 'name' | 'args' | 'result' | 'error'>;

export const signatureOf = ({ name, args }: Described): string => `${name}(${args.join(', ')})`;

export const outcomeOf = ({ result, error }: Described): string =>
  error === undefined
    ? result === undefined
      ? '… no end was recorded'
      : `→ ${result}`
    : `✗ ${error}`;

export const callText = (call: Described): string => `${signatureOf(call)} ${outcomeOf(call)}`;
