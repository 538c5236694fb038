// What the front ends say of an example.
import { cut } from '../../protocol/cut';

export { mayHaveExamples } from '../../protocol/example-arrows';

const SHOWN_LENGTH = 400;

/** Of long texts, the stretch in which they part. Quotes and spaces are no difference. */
export function aroundDifference(wanted: string, got: string): { wanted: string; got: string } {
  const nextIn = (text: string, from: number): number => {
    const gap = /[\s'"`]*/y;
    gap.lastIndex = from;
    return from + gap.exec(text)![0].length;
  };
  let [left, right] = [nextIn(wanted, 0), nextIn(got, 0)];
  while (left < wanted.length && wanted[left] === got[right])
    [left, right] = [nextIn(wanted, left + 1), nextIn(got, right + 1)];
  const around = (text: string, at: number): string => {
    const start = text.length > SHOWN_LENGTH ? Math.max(0, at - SHOWN_LENGTH / 4) : 0;
    return `${start ? '…' : ''}${cut(text.slice(start), SHOWN_LENGTH)}`;
  };
  return { wanted: around(wanted, left), got: around(got, right) };
}
