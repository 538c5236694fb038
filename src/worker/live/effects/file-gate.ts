// The gate on files by their paths: notes reads, and holds or replays writes.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isInstalled } from '../../../protocol/packages';
import { realPathOf } from '../../../system/real-path';
import { process } from '../../host/node';
import type { Passage } from './effects';
import { WRITES, type Write } from './file-writes';
import { guardBlocking, guardFs, type Guard } from './fs-calls';
import { digestOf } from './ledger';
import { guardOpenFiles, writeToOpenFile } from './open-files';
import { ABSENT, isDevice, pathOf, shown, stampOf, type Aspect } from './paths';
import { currentSponsor, type Sponsor } from './sponsors';

const { readdirSync } = fs;
const MAX_FOLDERS = 2000;

const READS: Record<Aspect, string[]> = {
  existence: ['exists', 'access', 'realpath', 'readlink'],
  content: ['readFile', 'stat', 'lstat'],
  listing: ['readdir', 'opendir'],
};

const optionOf = (options: unknown, key: string): unknown =>
  typeof options === 'object' && options ? Reflect.get(options, key) : undefined;

function foldersUnder(root: string): string[] {
  const folders = [root];
  for (const folder of folders) {
    if (folders.length > MAX_FOLDERS || stampOf(folder) === ABSENT) break;
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      if (entry.isDirectory()) folders.push(path.join(folder, entry.name));
  }
  return folders;
}

export function noteRead(given: unknown, aspect: Aspect, isRecursive = false): undefined {
  const file = pathOf(given);
  // The kernel makes up its files at each reading.
  const isInput = file !== undefined && !isInstalled(file) && !/^\/(dev|proc|sys)\//.test(file);
  const sponsor = isInput && currentSponsor();
  if (!sponsor) return;
  try {
    for (const each of isRecursive ? foldersUnder(file) : [file])
      sponsor.file.effects.read(sponsor, each, aspect);
  } catch {
    // The call itself will say what is wrong with the folder.
  }
}

/** A folder of its own among the system's temporary ones can do no harm. */
function makeTemporary(
  { file: { effects }, turn }: Sponsor,
  prefix: string,
  isWhole: boolean,
): Partial<Passage> | undefined {
  const isAmongTemporary = realPathOf(path.dirname(`${prefix}x`)) === realPathOf(os.tmpdir());
  if (!isAmongTemporary || !turn.isAlive) return undefined;
  return {
    end: (outcome) =>
      outcome && effects.resources.addFolder(isWhole ? prefix : String(outcome.value)),
  };
}

const guardWrite =
  (name: string, write: Write): Guard =>
  (args) => {
    const [first, second, third] = args;
    const files = write.changes.map((index) => pathOf(args[index]));
    if (!files.every((file) => file !== undefined)) return writeToOpenFile(first);
    const sponsor = !files.every(isDevice) && currentSponsor();
    if (!sponsor) return undefined;
    const { effects } = sponsor.file;
    const [file = ''] = files;
    const source = write.reads === undefined ? undefined : pathOf(args[write.reads]);
    noteRead(source, 'content');
    if (effects.resources.useFolders(files)) return undefined;
    // A package that picks the name itself makes the folder private, as `mkdtemp` does.
    const isPrivate =
      name === 'mkdir' &&
      (optionOf(second, 'mode') ?? second) === 0o700 &&
      stampOf(file) === ABSENT;
    const prefix = !isPrivate && /[\\/]$/.test(String(first)) ? file + path.sep : file;
    const temporary =
      (name === 'mkdtemp' || isPrivate) && makeTemporary(sponsor, prefix, isPrivate);
    if (temporary) return temporary;

    const appends = name === 'writeFile' && /a|r/.test(String(optionOf(third, 'flag') ?? 'w'));
    const effect = {
      action: `${write.verb} ${shown(file)}`,
      targets: files,
      call: `${name} ${files.join(' ')}`,
      payload: digestOf([
        ...args.filter((_, index) => !write.changes.includes(index)),
        source && stampOf(source),
      ]),
      overwrites: (write.overwrites && !appends) || undefined,
    };
    const isThere = name === 'mkdir' && optionOf(second, 'recursive') && stampOf(file) !== ABSENT;
    if (isThere && !effects.ledger.unclaimed(effect).length) return undefined;
    const passage = effects.pass(sponsor, effect);
    if (passage.isReplay || !sponsor.turn.isAlive) return passage;
    effects.wrote(sponsor.turn, files, passage.deed);
    return {
      end(outcome) {
        if (passage.deed) passage.deed.stamp = stampOf(file);
        passage.end(outcome);
      },
    };
  };

export function guardFiles(): void {
  for (const [aspect, names] of Object.entries(READS))
    for (const name of names)
      guardFs(name, ([file, options]) =>
        noteRead(file, aspect as Aspect, !!optionOf(options, 'recursive')),
      );
  guardBlocking(fs, 'openAsBlob', (_, [file]) => noteRead(file, 'content'));
  guardBlocking(process, 'loadEnvFile', (_, [file = '.env']) => noteRead(file, 'content'));
  const glob: Guard = ([, options]) => noteRead(optionOf(options, 'cwd') ?? '.', 'listing', true);
  for (const [holder, key] of [
    [fs, 'glob'],
    [fs, 'globSync'],
    [fs.promises, 'glob'],
  ] as const)
    guardBlocking(holder, key, (_, args) => glob(args));
  for (const [name, write] of Object.entries(WRITES)) guardFs(name, guardWrite(name, write));
  guardOpenFiles(noteRead);
}
