// What is particular to recording a page: events are the causes of calls, and a new load begins anew.
import type { RecordingRequest } from '../protocol/recording';
import { hooks } from '../runtime/hooks';
import { startRecording } from '../runtime/record/recorder';
import { keep, kept } from './tab-storage';

/** The reply to the request goes first. */
const RELOAD_MS = 100;
const { setTimeout: later } = globalThis;

function labelOf({ type, target }: Event): string {
  if (!(target instanceof Element)) return type;
  const text = target.childElementCount < 4 ? target.textContent?.trim().slice(0, 30) : '';
  return `${type} on <${target.localName}${target.id && ` #${target.id}`}> ${text ?? ''}`.trim();
}

const labels = new WeakMap<Event, string>();

function causeOfCall(): ReturnType<NonNullable<typeof hooks.causeOfCall>> {
  const { event } = globalThis;
  // A framework's scheduler gives itself turns through a port.
  if (!(event instanceof Event) || event.target instanceof MessagePort) return undefined;
  if (!labels.has(event)) labels.set(event, labelOf(event));
  return { source: event, label: labels.get(event)! };
}

export function resumeRecording(): void {
  hooks.causeOfCall = causeOfCall;
  const bytes = kept<number>('recording');
  if (bytes) startRecording(bytes);
}

export function keepRecording(request: RecordingRequest): void {
  if (request.operation === 'stop') keep('recording', undefined);
  if (request.operation !== 'start') return;
  keep('recording', request.input.bytes);
  if (request.input.reloads) later(() => location.reload(), RELOAD_MS);
}
