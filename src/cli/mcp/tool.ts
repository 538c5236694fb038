// What a tool is, and the arguments that several share.
import { z } from 'zod';
import type { Answer } from './answer';
import type { Targets } from './targets';

export interface Context {
  targets: Targets;
  answer: Answer;
  /** The client has cancelled the call. */
  signal: AbortSignal;
}

export interface Tool<Input = never> {
  name: string;
  title: string;
  description: string;
  /** Otherwise it only reads. */
  runsCode: boolean;
  input: z.ZodObject;
  /** A failure of the program's is an answer. It rejects for a call that cannot be served. */
  call(input: Input, context: Context): Promise<object>;
}

export const defineTool = <Shape extends z.ZodRawShape>(
  tool: Omit<Tool<z.infer<z.ZodObject<Shape>>>, 'input'> & { input: Shape },
): Tool => ({ ...tool, input: z.strictObject(tool.input) });

export const fileArgument = z.string().min(1).describe('Path, relative to the project');
export const lineArgument = z.int().min(1);
export const momentArgument = z.int().min(0);
export const skipArgument = z
  .int()
  .min(0)
  .optional()
  .describe('How many to skip, for the next page');

export const targetArgument = z
  .enum(['worker', 'application', 'page', 'server', 'editor'])
  .optional();

export const TARGETS =
  "`worker` is your own process. `application` is what the user runs under `gloss dev` or `gloss start`, and `page` and `server` are its sides. `editor` is the user's own worker. All but `worker` need the user's permission.";

export const timeoutArgument = z
  .int()
  .min(1)
  .max(600_000)
  .optional()
  .describe('Time limit, after which the code is interrupted');
