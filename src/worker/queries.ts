// Answers the engine's questions about values.
import { COPY_LENGTH } from '../protocol/limits';
import type { Queries } from '../protocol/worker-messages';
import { liveUnitOf } from './live/live-files';
import { unobserved } from './live/observer';
import { findUnit } from './modules/units';
import { isObject } from './realm';
import { describers } from './results';
import { siteById } from './sites';
import { cut } from '../protocol/cut';
import { jsonOf } from './values/json';
import { peek } from './values/peek';
import { fullText, wholeText } from './values/preview';

export const valueQueries: Pick<Queries, 'detail' | 'copy' | 'peek'> = {
  detail({ site: id }) {
    const site = siteById(id);
    if (!site) return undefined;
    if (site.kind !== 'value') return { text: site.text?.trimEnd() ?? '', age: 'recorded' };
    const describe = describers.get(site);
    // A probe's object may have changed many times since; its hits are what it was.
    if (!describe && isObject(site.value)) return { text: site.text ?? '', age: 'recorded' };
    const age = !describe ? 'recorded' : describe() === site.text ? 'current' : 'changed';
    return { text: fullText(site.value), age };
  },

  copy({ site: id, format }) {
    const site = siteById(id);
    if (!site) return { error: 'The value is gone. Evaluate its statement again.' };
    if (format === 'json') return jsonOf(site.value);
    if (site.kind !== 'value') return { text: site.text?.trimEnd() ?? '' };
    const { value } = site;
    return { text: typeof value === 'string' ? cut(value, COPY_LENGTH) : wholeText(value) };
  },

  peek({ file, name, keys }) {
    const unit = liveUnitOf(file) ?? findUnit(file);
    return unit && unobserved(() => peek(unit.scope, name, keys));
  },
};
