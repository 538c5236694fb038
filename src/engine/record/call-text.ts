import type { Call } from '../api/recording-types';

type Described = Pick<Call, 'name' | 'args' | 'result' | 'error' | 'log'>;

export const signatureOf = ({ name, args }: Described): string => `${name}(${args.join(', ')})`;

export const outcomeOf = ({ result, error }: Described): string =>
  error === undefined
    ? result === undefined
      ? '… no end was recorded'
      : `→ ${result}`
    : `✗ ${error}`;

export const callText = (call: Described): string =>
  call.log === undefined
    ? `${signatureOf(call)} ${outcomeOf(call)}`
    : `» ${call.log.replace(/\s*\n\s*/g, ' ')}`;
