// Answers the engine's questions about values.
import type { Queries } from '../../protocol/worker-messages';
import { pictureKindOf } from '../../runtime/inspect/picture-kinds';
import { isObject } from '../../runtime/realm';
import { readRecording } from '../../runtime/record/operations';
import { hasChanged } from '../../runtime/run/results';
import { siteById } from '../../runtime/sites';
import { peek } from '../../runtime/values/peek';
import { fullText } from '../../runtime/values/preview';
import { wholeHitsOf } from '../../runtime/values/whole-hits';
import { unitToLookIn } from '../inspect/units';
import { unobserved } from '../live/observer';
import { operate } from './operations';

export const valueQueries: Pick<Queries, 'detail' | 'value' | 'recording' | 'peek' | 'wholeHits'> =
  {
    value: operate,
    recording: readRecording,
    wholeHits: ({ sites }) => sites.map(wholeHitsOf),

    detail: ({ site: id }) =>
      unobserved(() => {
        const site = siteById(id);
        if (!site || site.isRetired) return undefined;
        const { kind, value, record, text = '' } = site;
        const traits = { picture: pictureKindOf(value), isFunction: typeof value === 'function' };
        if (kind !== 'value') return { text: text.trimEnd(), age: 'recorded', ...traits };
        if (!isObject(value)) return { text: fullText(value), age: 'recorded', ...traits };
        // A probe's object may have changed many times since; its hits are what it was.
        if (record === undefined) return { text, age: 'recorded', ...traits };
        return { text: fullText(value), age: hasChanged(site) ? 'changed' : 'current', ...traits };
      }),

    peek({ file, name, keys }) {
      const unit = unitToLookIn(file);
      return unit && unobserved(() => peek(unit.scope, name, keys));
    },
  };
