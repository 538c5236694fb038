import type { ConsoleOperations } from '../../protocol/console';
import { membersOf } from '../../runtime/queries/completion';
import { preview } from '../../runtime/values/preview';
import { complete } from './completion';
import { pureValue } from './pure-value';

export const consoleOperations: ConsoleOperations = {
  complete,
  completeAfter: ({ chunk, prefix }) => membersOf(pureValue(chunk)?.value, prefix),
  previewInput({ chunk, length }) {
    const found = pureValue(chunk);
    return found && preview(found.value, length);
  },
};
