// Reads Vitest's tasks, which are the same in its own process and in the tests'.
import type { TestFailure, TestResult } from '../../protocol/test-messages';
import { failureOf } from '../shared/failures';

export interface Task {
  id: string;
  type: string;
  name: string;
  mode: string;
  filepath?: string;
  suite?: Task;
  tasks?: Task[];
  location?: { line: number };
  result?: { state: string; duration?: number; errors?: unknown[] };
}

export const isTest = ({ type }: Task): boolean => type === 'test' || type === 'custom';

export const titlesOf = (task: Task | undefined): string[] =>
  !task || task.filepath ? [] : [...titlesOf(task.suite), ...(task.name ? [task.name] : [])];

/** Vitest has printed the compared values already, as `undefined` where there were none. */
export function failureIn(error: unknown): TestFailure {
  const { expected, actual, ...rest } = failureOf(error, String);
  return expected === actual ? rest : { ...rest, expected, actual };
}

export function resultOf(task: Task): TestResult {
  const { state, duration, errors = [] } = task.result ?? {};
  return {
    key: task.id,
    titles: titlesOf(task),
    line: task.location?.line,
    state: state === 'pass' ? 'passed' : state === 'fail' ? 'failed' : 'skipped',
    milliseconds: duration,
    failures: state === 'fail' ? errors.map(failureIn) : [],
  };
}

export const tasksUnder = (task: Task): Task[] => [task, ...(task.tasks ?? []).flatMap(tasksUnder)];
