// The compiler's process. A native parser can crash on hostile input, so it runs apart from the host.
import { readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import type { Dialect, Statement } from '../protocol/code';
import type {
  CompilerOperations,
  CompilerReply,
  CompilerRequest,
} from '../protocol/compiler-messages';
import { TOO_DEEP } from '../protocol/limits';
import { LineReader } from '../protocol/line-reader';
import { accessOf } from './access/access';
import { compile } from './compile';
import { guess } from './guess';
import { instrument } from './instrument/instrument';
import { selectInTest } from './instrument/selection';
import { outlineTests } from './instrument/test-sites';
import { outline, outlineSelection } from './outline/outline';
import { functionAt } from './queries/function-at';
import { lineComments } from './queries/line-comments';
import { localsAt, pathAt } from './queries/path-at';
import { forgetFiles, resolve } from './resolve';
import { instrumentServed } from './served/instrument';
import type { solve } from './solve/search';
import { align } from './transform/align';
import { loadTypeScript } from './transform/load-typescript';

let outlined = { text: '', statements: [] as Statement[] };

const operations: CompilerOperations = {
  outline: ({ text, dialect, recovers }) =>
    (outlined = { text, statements: outline(text, dialect, recovers) }).statements,
  guess: (request) => guess(outlined, request),
  outlineSelection: ({ text, dialect }) => outlineSelection(text, dialect),
  pathAt: ({ text, dialect, offset }) => pathAt(text, dialect, offset),
  localsAt: ({ text, dialect, offset }) => localsAt(text, dialect, offset),
  align: ({ before, after, dialect }) => align(before, after, dialect),
  functionAt: ({ text, dialect, offset }) => functionAt(text, dialect, offset),
  access: ({ text, language }) => accessOf(text, language),
  lineComments: ({ text, dialect }) => lineComments(text, dialect),
  solve: (request) =>
    (createRequire(__filename)(path.join(__dirname, 'solver.js')) as { solve: typeof solve }).solve(
      request,
    ),
  typeFacts: (request) => loadTypeScript().typeFacts(request),
  declaredEnum: (request) => loadTypeScript().declaredEnum(request),
  outlineTests: ({ text, dialect }) => outlineTests(text, dialect),
  selectInTest: ({ text, dialect, span }) => selectInTest(text, dialect, span),
  instrument,
  instrumentServed,
  compile,
  resolve,
  forgetFiles,
};

function answer({ operation, input }: CompilerRequest): CompilerReply {
  try {
    return { output: (operations[operation] as (input: unknown) => unknown)(input) };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return { failure: /call stack|memory access|unreachable/i.test(message) ? TOO_DEEP : message };
  }
}

// Blocking reads answer sooner than a stream would, and there is nothing else to wait for.
const REQUESTS = 3;
const REPLIES = 4;
const buffer = Buffer.allocUnsafe(1 << 16);
const decoder = new StringDecoder();
const lines = new LineReader();

function write(text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) done += writeSync(REPLIES, bytes, done);
}

let isWarm = false;

function serve(): void {
  const size = readSync(REQUESTS, buffer);
  if (size === 0) process.exit(0);
  let cold: Dialect | undefined;
  const unsent: string[] = [];
  const flush = (): void => write(unsent.splice(0).join(''));
  for (const line of lines.read(decoder.write(buffer.subarray(0, size)))) {
    const request = JSON.parse(line) as CompilerRequest;
    // The engine blames a crash on the oldest request that has no answer, and only a parser crashes.
    if (request.operation !== 'resolve') flush();
    const reply = answer(request);
    if (!isWarm && request.operation === 'outline')
      cold = (request.input as { dialect: Dialect }).dialect;
    unsent.push(`${JSON.stringify(reply)}\n`);
    // A WebAssembly binding that has trapped is left in no state to go on.
    if (!('failure' in reply) || reply.failure !== TOO_DEEP) continue;
    flush();
    process.exit(0);
  }
  flush();
  // A first compile costs many later ones, and the worker is still starting now.
  if (cold) compile({ text: 'const a = 1; a', dialect: cold, isStrict: true });
  isWarm ||= !!cold;
  // Native results are freed between turns of the event loop.
  setImmediate(serve);
}

serve();
