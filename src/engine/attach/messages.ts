// What passes over a connection: one JSON message a line, the first of which must hold the token.
import type { Socket } from 'node:net';
import type { MarginNote, Output, Status, Tint } from '../api/host-types';

export const MAX_GREETING = 1024;
export const MAX_MESSAGE = 32 * 2 ** 20;

/** What a client may call. With a dot, it is a method of that part of the Repl. */
export const METHODS = [
  'evaluate',
  'profile',
  'record',
  'evaluateInCall',
  'interrupt',
  'setText',
  'releaseText',
  'setLogpoints',
  'showPrivates',
  'clear',
  'annotatedFiles',
  'nextStatement',
  'cellAt',
  'peek',
  'detail',
  'copy',
  'examples',
  'exampleOf',
  ...[
    'scope',
    'results',
    'watch',
    'ofNote',
    'ofName',
    'describe',
    'children',
    'runGetter',
    'text',
    'literal',
    'search',
    'definition',
    'deleteName',
    'picture',
    'rows',
    'csv',
  ].map((name) => `values.${name}`),
  ...[
    'commands',
    'enter',
    'isUnfinished',
    'complete',
    'completeAt',
    'preview',
    'scopes',
    'findScope',
    'renameScope',
    'deleteScope',
    'emptyScope',
    'copyScope',
  ].map((name) => `console.${name}`),
  ...[
    'state',
    'start',
    'stop',
    'calls',
    'rows',
    'search',
    'firstCallAt',
    'sibling',
    'view',
    'stack',
    'variables',
    'evaluate',
    'evaluateSelection',
    'changes',
    'valueAt',
    'step',
    'runTo',
    'iterate',
    'pathOf',
    'find',
    'pick',
  ].map((name) => `recording.${name}`),
];

export interface Greeting {
  token: string;
  version: number;
}

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type ServerMessage =
  /** An older client takes every kind that it does not know for a status, so `recorded` is no kind. */
  | { type: 'welcome' | 'status'; status: Status; recorded?: true }
  | { type: 'refused'; reason: string }
  | { type: 'reply'; id: number; result?: unknown; failure?: string }
  | { type: 'notes'; file: string; notes: readonly MarginNote[]; tints: readonly Tint[] }
  | { type: 'output'; output: Output };

export const sendLine = (socket: Socket, message: Greeting | Call | ServerMessage): void =>
  void (socket.writable && socket.write(`${JSON.stringify(message)}\n`));
