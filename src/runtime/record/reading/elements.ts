// The JSX elements that recorded code has made. A framework keeps an element's props, and so they name it.
import type { ChunkSpan } from '../../../protocol/recording';
import { isObject } from '../../realm';
import { dataOf, withoutProxies } from '../../values/members';
import { head } from '../events';
import { recording } from '../log';
import { spanOf } from './call-index';

export interface RecordedElement {
  moment: number;
  at: ChunkSpan;
  /** It is a child of the element that is written there. */
  isInside: boolean;
}

export function elementsRecorded(): Map<object, RecordedElement> {
  const { log } = recording;
  const found = new Map<object, RecordedElement>();
  const add = (value: unknown, moment: number, isInside: boolean): void => {
    const element = isObject(value) && withoutProxies(value);
    const props = element && dataOf(element, '$$typeof') && dataOf(element, 'props');
    if (!isObject(props) || found.has(props)) return;
    found.set(props, { moment, at: spanOf(log!.siteAt(moment)), isInside });
    for (const child of [dataOf(props, 'children')].flat()) add(child, moment, true);
  };
  for (let moment = head.start; log?.has(moment); moment++) {
    const site = log.site(log.siteAt(moment));
    // One that is first seen in a variable or an argument was made by code that is not recorded.
    if (site?.kind === 'value' && !site.isRead && site.role !== 'argument')
      add(log.valueAt(moment), moment, false);
  }
  return found;
}
