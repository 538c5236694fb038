// A project under `gloss dev`, its pages in a real browser, and clients that join its targets.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { cachedNode } from '../../scripts/cached-node.mjs';
import { launchBrowser } from './browser.mjs';
import { eventually } from './eventually.mjs';
import { makeFolder, writeFiles } from './folders.mjs';
import { CLI, cliEnv } from './gloss-command.mjs';
import { loadSource } from './load-source.mjs';
import { copyPackages, linkPackages } from './real-projects.mjs';

const SLOW = { timeout: 60_000 };

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export class DevRun {
  output = '';
  #closers = [];

  /** `PORT` in the command is a free one. Turbopack follows no link out of its root, so it needs `copies`. */
  static async start({ set, files, command, node, copies, env }) {
    const run = new DevRun();
    const root = (run.root = makeFolder());
    await (copies ? copyPackages : linkPackages)(root, set);
    writeFiles(root, files);
    run.node = node ? await cachedNode(node) : process.execPath;
    run.port = await freePort();
    const PATH = [path.dirname(run.node), process.env.PATH].join(path.delimiter);
    run.env = {
      ...cliEnv,
      PATH,
      GLOSS_HOME: path.join(root, '.home'),
      NEXT_TELEMETRY_DISABLED: '1',
      ...env,
    };
    if (command) await run.launch(command);
    return run;
  }

  async launch(command) {
    const args = [CLI, 'dev', '--', 'node', ...command.replace('PORT', this.port).split(' ')];
    this.child = spawn(this.node, args, { cwd: this.root, env: this.env, detached: true });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (data) => (this.output += data));
    await eventually(() => this.get('/favicon.ico'), SLOW);
  }

  at(file) {
    return path.join(this.root, file);
  }

  read(file) {
    return fs.readFileSync(this.at(file), 'utf8');
  }

  /** In one step: Vite can read a file that was just emptied, and ignores a change within 50 ms. */
  save(file, text) {
    const draft = `${this.root}.draft`;
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, this.at(file));
  }

  async get(address) {
    return (await fetch(`http://127.0.0.1:${this.port}${address}`)).text();
  }

  /** The page has `errors` and `logs`. */
  async browse(address = '/') {
    if (!this.browser) this.#closers.push(() => this.browser.close());
    this.browser ??= await launchBrowser();
    const page = Object.assign(await this.browser.newPage(), { errors: [], logs: [] });
    page.on('pageerror', (error) => page.errors.push(error.message));
    page.on('console', (message) => page.logs.push(message));
    await page.goto(`http://127.0.0.1:${this.port}${address}`, SLOW);
    return page;
  }

  gloss(args, input) {
    return new Promise((resolve) => {
      const options = { cwd: this.root, env: this.env };
      const done = (_, stdout, stderr) => resolve(stdout + stderr);
      execFile(this.node, [CLI, ...args], options, done).stdin.end(input);
    });
  }

  /** What `gloss attach` prints for some code in a file's scope. */
  async ask(file, code, ...args) {
    return (await this.gloss(['attach', ...args], `.scope ${file}\n${code}\n`)).trim();
  }

  /** Waits for a note that reads, as `LINE TARGET: TEXT ×COUNT`, as each pattern does. */
  notes(file, ...patterns) {
    return eventually(async () => {
      const printed = await this.gloss(['notes', file, '--json']);
      assert.match(printed, /^\{/, printed + this.output);
      const all = JSON.parse(printed).notes.map(
        ({ line, target, text, count, stale }) =>
          `${line} ${target}: ${stale ? '~' : ''}${text} ×${count}`,
      );
      for (const pattern of patterns)
        assert.ok(
          all.some((each) => pattern.test(each)),
          `${pattern} in\n${all.join('\n')}\n${this.output}`,
        );
      return all;
    });
  }

  endpoints() {
    const folder = this.at('.home/doors');
    return fs
      .readdirSync(folder)
      .map((name) => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')));
  }

  /** As an editor does. `edit` changes a file's text without saving it, and `evaluate` runs the statement that has a text. */
  async join(side) {
    const { attachTo } = await loadSource('src/engine/attach/remote-repl.ts');
    const repl = await eventually(
      () => attachTo(this.endpoints().find(({ served }) => served?.side === side)),
      SLOW,
    );
    this.#closers.push(() => repl.close());
    const texts = new Map();
    const sourceOf = (file) => ({
      file: this.at(file),
      text: texts.get(file) ?? this.read(file),
      isDirty: texts.has(file),
    });
    return {
      repl,
      edit(file, from, to) {
        repl.setText(sourceOf(file));
        texts.set(file, sourceOf(file).text.replace(from, to));
        repl.setText(sourceOf(file));
      },
      evaluate(file, text) {
        const start = sourceOf(file).text.indexOf(text);
        assert.ok(start >= 0, text);
        return repl.evaluate({ ...sourceOf(file), selection: { start, end: start } });
      },
      logpoints: (file, ...logpoints) => repl.setLogpoints(this.at(file), logpoints),
    };
  }

  async stop() {
    for (const close of this.#closers) await close();
    if (this.child?.exitCode === null && !this.child.signalCode) {
      process.kill(-this.child.pid, 'SIGTERM');
      await Promise.race([once(this.child, 'exit'), new Promise((done) => setTimeout(done, 3000))]);
    }
    try {
      if (this.child) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // All of it has ended.
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** One run for all the tests of a suite. Its members are there once they begin. */
export function useDevRun(options) {
  const holder = {};
  before(async function () {
    this.timeout(600_000);
    holder.run = await DevRun.start(options);
  });
  after(async function () {
    this.timeout(60_000);
    await holder.run?.stop();
  });
  return new Proxy(
    {},
    {
      get: (_, key) =>
        typeof holder.run[key] === 'function' ? holder.run[key].bind(holder.run) : holder.run[key],
    },
  );
}

export const VITE = 'node_modules/vite/bin/vite.js --host 127.0.0.1 --port PORT';
export const describeOnPosix = (...args) =>
  (process.platform === 'win32' ? describe.skip : describe)(...args);
