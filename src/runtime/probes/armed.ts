// A probe that has seen enough only counts, without asking whose hit it is. So whenever another
// statement's code starts to run, the counts are handed in and every probe asks again.
import { onOwnerSwitch } from '../code/ownership';
import { beforeReports, reportLater } from '../sites';

export interface Counting {
  handIn(): void;
}

let counting: Counting[] = [];

function handInAll(): void {
  if (!counting.length) return;
  const all = counting;
  counting = [];
  for (const each of all) each.handIn();
}

export function startCounting(counter: Counting): void {
  if (!beforeReports.action) {
    beforeReports.action = handInAll;
    onOwnerSwitch(handInAll);
  }
  counting.push(counter);
  reportLater();
}
