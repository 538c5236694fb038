// Real packages that hook into loading, or load a project's files.
import assert from 'node:assert/strict';
import { playEveryWay } from '../support/every-way.mjs';
import { playIn } from '../support/real-projects.mjs';

const play = (title, options, body) => playIn('hooks', title, options, body);
const gives = (title, files, text, expected, options) =>
  playEveryWay(title, files, text, expected, options, play);

describe('real hooks', () => {
  gives(
    'proxyquire stubs a dependency, and leaves the real module alone',
    {
      'db.js': 'exports.name = "real"',
      'service.js':
        'const db = require("./db"), os = require("os"); exports.name = () => db.name + " " + typeof os.EOL',
    },
    'const proxyquire = require("proxyquire");\nconst real = require("./service");\nconst fake = proxyquire("./service", { "./db": { name: "fake" }, os: { EOL: 1 } });\n[fake.name(), real.name(), require("./service") === real]',
    "[ 'fake number', 'real string', true ]",
    { file: 'main.cjs' },
  );
  gives(
    'proxyquire stubs the imports of TypeScript',
    {
      'db.ts': 'export const name: string = "real"',
      'service.ts': 'import { name } from "./db"; export const get = () => name',
    },
    'import proxyquire from "proxyquire";\nimport { get } from "./service";\nconst fake = proxyquire("./service", { "./db": { name: "fake" } });\nconst other = proxyquire("./service", { "./db": { name: "other" } });\n[fake.get(), other.get(), get(), require("./service").get()]',
    "[ 'fake', 'other', 'real', 'real' ]",
  );
  gives(
    'pirates changes a file as it loads',
    { 'a.js': 'module.exports = "PLAIN"' },
    'const revert = require("pirates").addHook((code) => code.replace("PLAIN", "hooked"));\nconst a = require("./a");\nrevert();\na',
    "'hooked'",
    { file: 'main.cjs' },
  );

  const tracing = `const { registerInstrumentations } = require("@opentelemetry/instrumentation");
    const { HttpInstrumentation } = require("@opentelemetry/instrumentation-http");
    const { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } = require("@opentelemetry/sdk-trace-base");
    exports.exporter = new InMemorySpanExporter();
    const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exports.exporter)] });
    registerInstrumentations({ tracerProvider, instrumentations: [new HttpInstrumentation()] });`;
  const traced = `import { exporter } from "./tracing";
import { createServer, get } from "http";
const server = createServer((_, response) => response.end());
await new Promise<void>((done) => server.listen(0, "127.0.0.1", done));
await new Promise((done) => get({ host: "127.0.0.1", port: (server.address() as any).port, agent: false }, (response) => response.resume().on("close", done)));
await new Promise((done) => server.close(done));
exporter.getFinishedSpans().map((span: any) => span.name)`;
  gives(
    'OpenTelemetry traces what TypeScript imports',
    { 'tracing.js': tracing },
    traced,
    "[ 'GET', 'GET' ]",
  );
  play(
    'and does so when Node preloads it',
    { files: { 'tracing.js': tracing }, nodeArgs: ['-r', './tracing.js'] },
    async ({ run }) => {
      const { error, value } = await run(traced);
      assert.equal(error?.text ?? value, "[ 'GET', 'GET' ]");
    },
  );
});

describe('real loaders', () => {
  const project = {
    'package.json': { type: 'module' },
    'state.ts': 'export const state: string[] = []',
  };
  gives(
    'umzug runs migrations in TypeScript',
    {
      ...project,
      'migrations/1.ts':
        'import { state } from "../state"; enum Step { One = "one" } export const up = async () => void state.push(Step.One)',
    },
    'import { Umzug, memoryStorage } from "umzug";\nimport { state } from "./state";\nawait new Umzug({ migrations: { glob: "migrations/*.ts" }, storage: memoryStorage(), logger: undefined }).up();\nstate',
    "[ 'one' ]",
  );
  gives(
    'lilconfig finds the configuration that the project has',
    { ...project, 'app.config.js': 'import { state } from "./state.js"; export default { state }' },
    'import { lilconfig } from "lilconfig";\nimport config from "./app.config.js";\n(await lilconfig("app").search())!.config === config',
    'true',
  );
  gives(
    'piscina runs TypeScript in its threads',
    { ...project, 'job.ts': 'enum N { Six = 6 } export default (n: number) => n * N.Six' },
    'import { Piscina } from "piscina";\nconst pool = new Piscina({ filename: new URL("./job.ts", import.meta.url).href, minThreads: 1, maxThreads: 1 });\nconst n = await pool.run(7);\nawait pool.destroy();\nn',
    '42',
  );
});

describe('notes arrive', () => {
  for (const how of ['run', 'type']) {
    play(
      `under mock-fs (${how})`,
      { file: 'main.cjs', files: { 'boom.js': 'module.exports = () => null.x' } },
      async (player) => {
        const { error } = await player[how](
          'const mock = require("mock-fs"), fs = require("fs");\nconst boom = require("./boom");\nmock({ "a.txt": "fake" });\nfs.readFileSync("a.txt", "utf8");\nconsole.log("said");\nconst line = (() => { try { boom() } catch (error) { return error.stack.includes("boom.js:1") } })();\nmock.restore();\nfs.existsSync("a.txt")',
        );
        assert.equal(error?.text, undefined);
        const margin = player.margin();
        assert.deepEqual([margin[4], margin[5], margin[8]], ["'fake'", 'said', 'false']);
        assert.match(margin[6], /true$/);
      },
    );
    play(`under fake timers that stay installed (${how})`, { file: 'main.cjs' }, async (player) => {
      const text =
        'const clock = require("@sinonjs/fake-timers").install({ now: 1000 });\nsetTimeout(() => console.log("late"), 500);\nclock.tick(500);\nDate.now()';
      for (const more of ['', ' + 1']) {
        const { error, value } = await player[how === 'run' ? 'runFresh' : how](text + more);
        assert.equal(error?.text ?? value, more ? '1501' : '1500');
        assert.match(player.margin()[2], /late/);
      }
    });
  }
});
