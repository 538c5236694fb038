// Finds the environment variable for want of which a program has failed, if the project sets one.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'dotenv';
import type { MissingVariable } from '../api/host-types';
import { isInside } from '../processes/restriction';
import { foldersUpFrom, readJson, readOrNothing } from '../project/folders';

const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local'];
const ASSIGNMENT =
  /(?:^|[\s&;])([A-Z][A-Z\d_]+)=(?:"([^"$`]*)"|'([^']*)'|([^\s&;"'$`]+)(?=$|[\s&;]))/g;

function setIn(folder: string, root: string): MissingVariable[] {
  const inFiles = ENV_FILES.map((name) => path.join(folder, name)).flatMap((file) =>
    Object.keys(parse(readOrNothing(file) ?? '')).map((name) => ({
      name,
      envFile: path.relative(root, file),
    })),
  );
  const { scripts = {} } =
    readJson<{ scripts?: Record<string, unknown> }>(path.join(folder, 'package.json')) ?? {};
  const likeliestFirst = new Set(['dev', 'start:dev', 'start', ...Object.keys(scripts)]);
  const inScripts = [...likeliestFirst].flatMap((script) =>
    Array.from(String(scripts[script] ?? '').matchAll(ASSIGNMENT), ([, name, ...values]) => ({
      name: name!,
      script,
      value: values.find((value) => value !== undefined) ?? '',
    })),
  );
  return [...inFiles, ...inScripts];
}

/** The lines that end at `line`, and those that declare the names in them. */
export function codeBehind(text: string, line: number): string {
  const lines = text.split(/\r\n?|\n/, line + 2000);
  // A `throw` or an exit stands under its condition, perhaps with a log between.
  const above = lines.slice(Math.max(0, line - 5), line);
  const isGuarded = /^\s*(throw|process\.exit)\b/.test(above.at(-1) ?? '');
  const condition = isGuarded
    ? above.findLastIndex((each) => /^[\s}]*(else )?if\b/.test(each))
    : -1;
  const failing = above.slice(condition).join('\n');
  const names = new Set(failing.match(/[A-Za-z_$][\w$]*/g));
  const declares = (each: string): boolean =>
    (/^\s*(?:export\s+)?(?:const|let|var)\s+([^=]+)=/.exec(each)?.[1]?.match(/[\w$]+/g) ?? []).some(
      (name) => names.has(name),
    );
  return [
    failing,
    ...lines.filter((each) => each.length < 1000 && each.includes('env') && declares(each)),
  ].join('\n');
}

export function findMissingVariable(
  failure: { file: string; root: string; said: string; code(): string; files(): string },
  present: readonly string[],
): MissingVariable | undefined {
  const inWorkspace = foldersUpFrom(path.dirname(failure.file)).filter((each) =>
    isInside(each, failure.root),
  );
  const folders = inWorkspace.filter(
    (each) => each === failure.root || existsSync(path.join(each, 'package.json')),
  );
  const unset = folders
    .flatMap((folder) => setIn(folder, failure.root))
    .filter(({ name }) => /^\w{2,}$/.test(name) && !present.includes(name));
  if (!unset.length) return undefined;
  const isIn = (text: string, name: string): boolean => new RegExp(`\\b${name}\\b`).test(text);
  const reads = failure
    .code()
    .split('\n')
    .filter((line) => line.includes('process.env'))
    .join('\n');
  return (
    unset.find(({ name }) => /[A-Z]{2}/.test(name) && isIn(failure.said, name)) ??
    unset.find(({ name }) => isIn(reads, name)) ??
    // A schema is given all of it, and names the variables elsewhere.
    (/\(process\.env[,)]/.test(reads)
      ? unset.find(({ name }) => isIn(failure.files(), name))
      : undefined)
  );
}

/** A file's values may be secrets, and are not shown. */
export const describeVariable = (missing: MissingVariable): string =>
  'envFile' in missing
    ? `${missing.name} is not set here, but ${missing.envFile} sets it.`
    : `${missing.name} is not set here, but the ${missing.script} script in package.json sets it to ${missing.value}.`;
