// Runs in Windows's Node, and gives a case its tools.
const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');

const CLI = 'c:\\gloss\\dist\\cli.js';

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function until(check) {
  for (const end = Date.now() + 60_000; Date.now() < end;) {
    const found = await Promise.resolve()
      .then(check)
      .catch(() => {});
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  throw new Error(`It never came about that ${check}`);
}

/** Under Wine, `fetch` cannot reach loopback. */
const get = (port) =>
  new Promise((resolve, reject) =>
    http
      .get({ host: '127.0.0.1', port }, (response) =>
        response.on('data', (data) => resolve(`${data}`)),
      )
      .on('error', reject),
  );

module.exports = async (root, play) => {
  process.chdir(root);
  const opened = [];
  const tools = {
    root,
    isAlive,
    until,
    get,
    read: (name) => fs.readFileSync(name, 'utf8'),
    gloss(args, input) {
      const { stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
        input,
        encoding: 'utf8',
      });
      return stdout + stderr;
    },
    startGloss(args) {
      const { pid } = spawn(process.execPath, [CLI, ...args], {
        stdio: ['ignore', 'inherit', 'inherit'],
      });
      opened.push({ close: () => spawnSync('taskkill', ['/pid', `${pid}`, '/T', '/F']) });
    },
    async open(options) {
      const repl = await require('c:\\gloss\\dist\\library.js').openRepl({ root, ...options });
      opened.push(repl);
      const run = (text, name = 'main.ts') => repl.evaluate({ file: path.join(root, name), text });
      const notes = (name = 'main.ts') =>
        repl.notes(path.join(root, name)).map(({ line, text }) => `${line} ${text}`);
      return { repl, run, notes };
    },
  };
  try {
    const result = await play(tools);
    await Promise.all(opened.map((each) => each.close()));
    console.log(`result: ${JSON.stringify(result)}`);
  } catch (error) {
    console.log(error);
  }
  process.exit();
};
