import path from 'node:path';
import type { Reason } from '../../protocol/worker-messages';

/** Why a statement ran. `line` is where the statement that caused it is, unless that was deleted. */
export function reasonText({ kind, name, statement }: Reason, line: number | undefined): string {
  const cause = line === undefined ? 'a statement that was edited or deleted' : `line ${line}`;
  switch (kind) {
    case 'new':
      return 'Ran because it is new.';
    case 'edited':
      return 'Ran because it was edited.';
    case 'retried':
      return 'Ran because its last run did not finish, or its notes were gone.';
    case 'forgotten':
      return 'Ran because what it had recorded was forgotten.';
    case 'module':
      return `Ran because ${path.basename(name ?? 'a module')} was loaded again.`;
    case 'name':
      return `Ran because ${name} was changed by ${cause}.`;
    case 'mutation':
      return `Ran because an object that it uses was changed by ${cause}.`;
    case 'rebuild':
      return `Ran to make again an object that ${cause} uses, since changes to it cannot be undone.`;
    case 'package':
      return `Ran because ${name} was loaded anew, to undo what ${cause} did with it.`;
    case 'file':
      return `Ran because ${path.basename(name ?? 'a file')} was changed${statement === undefined ? '' : ` by ${cause}`}.`;
    case 'request':
      return `Ran because ${cause} changed what its server answers.`;
    case 'clock':
      return 'Ran because it reads the time, and the statements above it now take longer or shorter.';
    case 'released':
      return 'Ran because you asked for the effect that was held.';
    case 'timing':
      return `Ran because the timing of callbacks depends on it and on ${statement === undefined ? 'others' : cause}.`;
  }
}
