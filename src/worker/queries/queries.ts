// Answers the engine's questions about values.
import type { Queries } from '../../protocol/worker-messages';
import { readRecording } from '../../runtime/queries/recording';
import { peek } from '../../runtime/values/peek';
import { wholeHitsOf } from '../../runtime/values/whole-hits';
import { unitToLookIn } from '../inspect/units';
import { unobserved } from '../live/observer';
import { detailOf } from '../../runtime/queries/inside';
import { operate } from './operations';

export const valueQueries: Pick<Queries, 'detail' | 'value' | 'recording' | 'peek' | 'wholeHits'> =
  {
    value: operate,
    recording: (request) => unobserved(() => readRecording(request)),
    wholeHits: ({ sites }) => sites.map(wholeHitsOf),

    detail: ({ site }) => unobserved(() => detailOf(site)),

    peek({ file, name, keys }) {
      const unit = unitToLookIn(file);
      return unit && unobserved(() => peek(unit.scope, name, keys));
    },
  };
