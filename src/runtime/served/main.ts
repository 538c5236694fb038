// The runtime where a dev server loads the modules: in a page, or on that server's own side.
import type { ServedRuntime } from '../../protocol/dev';
import { SERVED_GLOBAL, withInertInstruments } from '../../protocol/served';
import type { ValueOperations, ValueRequest } from '../../protocol/values';
import type { Request } from '../../protocol/worker-messages';
import { send } from '../channel';
import { stopTasks } from '../code/task';
import { hideMarks, patch } from '../function-text';
import { hooks } from '../hooks';
import { forgetLooks } from '../inspect/roots';
import { inspection } from '../inspection';
import { forgetOrder } from '../pictures/table';
import { completeIn } from '../queries/completion';
import { answerOf, describeScope, detailOf, insideValues, refuse } from '../queries/inside';
import { readRecording } from '../queries/recording';
import { realm } from '../realm';
import { setLogpoints } from '../run/logpoints';
import { queueReports, releaseSites } from '../sites';
import { dataOf } from '../values/members';
import { peek } from '../values/peek';
import { privates } from '../values/private-fields';
import { Failures, framesOf } from './errors';
import { instrumentsFor } from './instruments';
import type { Platform } from './platform';
import { startRun } from './run';
import { bundler, unitOf } from './unit';
import { frameworkView } from './views';

const operations: Partial<ValueOperations> = {
  ...insideValues,
  commands: () => [],
  completeAfter: () => [],
  previewInput: () => undefined,
  scope: ({ file }) => describeScope(file, unitOf(file).wholeScope),
  watch: () => refuse('Not evaluated: Gloss cannot tell here whether it has a side effect.'),
  complete(asked) {
    const scope = unitOf(asked.file).wholeScope;
    const isDeclared = (name: string): boolean => !!scope.bindings.get(name)?.isDeclared;
    const valueOf = (name: string): unknown =>
      isDeclared(name)
        ? scope.binding(name).current()
        : (asked.withGlobals && dataOf(realm.global, name)) || undefined;
    return completeIn(scope, asked, { modules: [], valueOf });
  },
};

function operate({ operation, input }: ValueRequest): unknown {
  const perform = operations[operation] as ((input: unknown) => unknown) | undefined;
  return perform ? perform(input) : refuse('That cannot be done in a served module.');
}

function answer(request: Request & { input: unknown }): unknown {
  if (request.type === 'detail') return detailOf(request.input.site);
  if (request.type === 'value') return answerOf(() => operate(request.input));
  if (request.type === 'recording') return readRecording(request.input);
  if (request.type === 'wholeHits') return request.input.sites.map(() => []);
  if (request.type === 'cancel') return (stopTasks(), {});
  if (request.type !== 'peek') return undefined;
  const { file, name, keys } = request.input;
  const unit = unitOf(file);
  const text = peek(unit.wholeScope, name, keys);
  const whose = unit.readOf(name);
  return text && whose ? `// in ${whose}\n${text}` : text;
}

export function startServed(platform: Platform): ServedRuntime {
  const failures = new Failures(platform);
  const { viewOf } = hooks;
  hooks.viewOf = (value) => frameworkView(value) ?? viewOf?.(value);
  bundler.keepsCopies = !!platform.keepsCopies;
  hooks.framesOf = framesOf;
  hooks.bindingIn = (file, name) => unitOf(file).wholeScope.bindings.get(name);
  hooks.moduleToLookIn = (file) => ({ unit: unitOf(file) });
  hideMarks(realm.Function.prototype, withInertInstruments);
  // That is where a framework puts the errors that it has caught.
  patch(
    realm.global.console,
    'error',
    (original) =>
      function (...args) {
        try {
          return Reflect.apply(original, this, args);
        } finally {
          for (const each of args) failures.add(each);
        }
      },
  );
  Reflect.defineProperty(realm.global, SERVED_GLOBAL, {
    value: instrumentsFor,
    configurable: true,
  });

  function serve(request: Request): void {
    if (request.type === 'release') return releaseSites(request.sites, request.retired);
    if (request.type === 'logpoints') return setLogpoints(request, unitOf(request.file));
    if (request.type === 'showPrivates') return void (privates.areShown = true);
    if (request.type === 'run') {
      forgetLooks();
      forgetOrder();
      return startRun(request, platform);
    }
    if (!('input' in request)) return undefined;
    inspection.isAsking = true;
    try {
      const output = answer(request);
      queueReports();
      return send({ type: 'reply', id: request.id, output });
    } finally {
      inspection.isAsking = false;
    }
  }
  return { serve, fail: (thrown) => failures.add(thrown) };
}
