// `gloss` in a real pseudo-terminal, with an emulator to read its screen.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import pty from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { eventually } from './eventually.mjs';
import { makeFolder } from './folders.mjs';
import { CLI, cliEnv } from './gloss-command.mjs';

export const KEY = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  backspace: '\x7f',
  alt: (key) => `\x1b${key}`,
  ctrl: (letter) => String.fromCharCode(letter.charCodeAt(0) - 96),
};

/** As a terminal sends it to a program that has asked for brackets. */
export const bracketed = (text) => `\x1b[200~${text.replaceAll('\n', '\r')}\x1b[201~`;

export function openTerminal(args, { cwd, env, cols = 100, rows = 60 }) {
  const size = { cols, rows };
  const screen = new xterm.Terminal({ ...size, allowProposedApi: true });
  const given = Object.entries({ ...cliEnv, NO_COLOR: undefined, ...env }).filter(
    ([, value]) => value !== undefined,
  );
  const child = pty.spawn(process.execPath, [CLI, ...args], {
    ...size,
    name: env?.TERM ?? 'xterm-256color',
    cwd,
    env: Object.fromEntries(given),
  });
  let raw = '';
  child.onData((data) => screen.write(((raw += data), data)));
  const exited = new Promise((resolve) => child.onExit(({ exitCode }) => resolve(exitCode)));
  const text = () => {
    const { active } = screen.buffer;
    return Array.from({ length: active.length }, (_, row) =>
      active.getLine(row).translateToString().trimEnd(),
    )
      .join('\n')
      .trimEnd();
  };
  /** Waits until the screen ends with these lines, or matches. */
  const shows = (...lines) =>
    eventually(() =>
      lines[0] instanceof RegExp
        ? assert.match(text(), lines[0])
        : assert.deepEqual(text().split('\n').slice(-lines.length), lines),
    );
  return {
    exited,
    text,
    shows,
    raw: () => raw,
    modes: () => screen.modes,
    /** Waits until the cursor is in this column, from 0, of a row with this text. */
    hasCursorAt: (row, column) =>
      eventually(() => {
        const { baseY, cursorX, cursorY } = screen.buffer.active;
        assert.deepEqual([text().split('\n')[baseY + cursorY], cursorX], [row, column]);
      }),
    resize(columns) {
      screen.resize(columns, rows);
      child.resize(columns, rows);
    },
    type: (keys) => child.write(keys),
    /** Types a line, and waits for what follows it. */
    async enter(line, ...answer) {
      const before = text();
      child.write(`${line}\r`);
      await eventually(() => assert.notEqual(text(), before));
      await shows(...answer);
    },
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

/** For a suite: each test gets a folder, `cwd`, and the terminals that it opens there end with it. */
export function useTerminals() {
  const opened = [];
  const terminals = {
    cwd: '',
    async open({ args = ['repl'], prompt = 'main>', env, ...size } = {}) {
      const { cwd } = terminals;
      const home = { GLOSS_HOME: path.join(cwd, '.home'), NODE_REPL_HISTORY: undefined };
      const terminal = openTerminal(args, { cwd, env: { ...home, ...env }, ...size });
      opened.push(terminal);
      await terminal.shows(prompt);
      return terminal;
    },
  };
  beforeEach(() => (terminals.cwd = makeFolder()));
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((each) => each.kill()));
    fs.rmSync(terminals.cwd, { recursive: true, force: true, maxRetries: 5 });
  });
  return terminals;
}
