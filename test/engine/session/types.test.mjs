// What tsc's output takes from other files' types.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { playEveryWay } from '../../support/every-way.mjs';
import { play } from '../../support/play.mjs';

describe('decorator metadata', () => {
  const TYPES =
    'Role Level Mixed Id Tags Pair Handler Shape Service Flag Key Status Brand When Maybe Far Packed Ambient Local all.Role Role.Admin Hidden Date'.split(
      ' ',
    );
  const model = `import { Role, Level, Mixed, Id, Tags, Pair, Handler, Shape, Service, Flag, Key, Status, Brand, When, Maybe, Far } from "./types";
import * as all from "./types";
import type { Hidden } from "./types";
import { Packed } from "pack";
import { Ambient } from "./only";
enum Local { A = "a" }
export const seen: string[] = [];
(Reflect as any).metadata = (key: string, type: any) => () => { seen.push([type].flat().map((each) => each?.name).join("+")) };
const mark = (..._: any[]): any => {};
export class Model {
${TYPES.map((type, at) => `  @mark p${at}!: ${type};`).join('\n')}
  @mark method(role: Role, ...ids: Id[]): Level | Level.Low { return 0 }
}
`;
  const files = {
    'tsconfig.json': {
      compilerOptions: {
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        module: 'commonjs',
        target: 'es2022',
        strict: false,
        rootDir: '.',
        outDir: 'out',
        types: [],
      },
    },
    'types.ts': `export enum Role { Admin = "admin", User = "user" } export enum Level { Low, High } export enum Mixed { A = 1, B = "b" }
      export type Id = string; export type Tags = Id[]; export type Pair = [1, 2]; export type Handler = () => void;
      export interface Shape { a: 1 } export class Service {} export class Hidden {} export type Flag = true | false; export type Key = keyof Shape;
      export const Status = { On: 1, Off: 0 } as const; export type Status = (typeof Status)[keyof typeof Status];
      export type Brand = string & { brand: 1 }; export type When = Date; export type Maybe = Id | null; export * from "./far";`,
    'far.ts': 'import { Id } from "./types"; type Inner = Id; export { Inner as Far }',
    'only.d.ts': 'export type Ambient = number',
    'node_modules/pack/index.d.ts': 'export declare enum Packed { A = "a" }',
    'node_modules/pack/index.js': 'exports.Packed = { A: "a" }',
    'model.ts': model,
  };

  play('follows an edit of a type alone', { files }, async ({ type }) => {
    const text = (name) =>
      `let seen: any;\n(Reflect as any).metadata = (_: any, type: any) => () => { seen = type.name };\nconst mark = (..._: any[]) => {};\nclass A { @mark a!: ${name} }\nseen`;
    assert.equal((await type(text('string'))).value, "'String'");
    assert.equal((await type(text('number'))).value, "'Number'");
  });

  play('follows an edit of a named type, wherever that is', { files }, async (player) => {
    const { type, write, repl, at } = player;
    const decorated = (head) =>
      `${head}\nexport let seen: any;\n(Reflect as any).metadata = (_: any, type: any) => () => { seen = type.name };\nconst mark = (..._: any[]) => {};\nclass A { @mark a!: Id }\nseen`;
    const value = async (text) => (await type(text)).value;
    assert.equal(await value(decorated('type Id = string')), "'String'");
    assert.equal(await value(decorated('type Id = number')), "'Number'");

    const importing = decorated('import { Id } from "./id"');
    write({ 'module.ts': importing });
    for (const text of [importing, 'import { seen } from "./module";\nseen']) {
      write({ 'id.ts': 'export type Id = string' });
      assert.equal(await value(text), "'String'");
      write({ 'id.ts': 'export type Id = boolean' });
      assert.equal(await value(text), "'Boolean'");
      repl.setText({ file: at('id.ts'), text: 'export type Id = number[]', isDirty: true });
      assert.equal(await value(text), "'Array'");
      repl.releaseText(at('id.ts'));
    }
  });

  play('and so does a declared enum', { files }, async ({ type, write }) => {
    const declared = (n) => `declare const enum Size { A = ${n} }`;
    for (const n of [1, 2]) assert.equal((await type(`${declared(n)}\nSize.A`)).value, `${n}`);
    for (const n of [3, 4]) {
      write({ 'size.d.ts': `export ${declared(n)}` });
      assert.equal((await type('import { Size } from "./size";\nSize.A')).value, `${n}`);
    }
  });

  play('is what tsc makes, in a module, a run and live mode', { files }, async (player) => {
    const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');
    execFileSync(process.execPath, [tsc, '-p', player.root, '--noCheck']);
    const expected = createRequire(import.meta.url)(player.at('out/model.js')).seen.join(' ');
    assert.match(expected, /^String Number Object String Array Array Function Object Service/);
    const print = 'console.log(seen.join(" "))';
    for (const [how, text] of [
      ['run', `import { seen } from "./model";\n${print}`],
      ['run', model + print],
      ['type', model + print],
    ]) {
      const before = player.output().length;
      assert.equal((await player[how](text)).error?.text, undefined);
      assert.equal(player.output().slice(before).trim(), expected);
    }
  }).timeout(120_000);
});

describe('a const enum that is only declared', () => {
  playEveryWay(
    'has its members, wherever it is',
    {
      'tsconfig.json': {},
      'types/hue.d.ts':
        'declare const enum Hue { Red = 3, Green, Both = Red | 8 }\ndeclare namespace App { const enum Mode { On = "on" } }',
      'size.d.ts': 'export const enum Size { Big = 9 }',
      'node_modules/p/index.d.ts': 'export * from "./kind"; export const real: number',
      'node_modules/p/kind.d.ts': 'export declare const enum Kind { A = "a" }',
      'node_modules/p/index.js': 'exports.real = 1',
      'user.ts': 'export const red = Hue.Red',
    },
    'import { Size } from "./size";\nimport { Kind, real } from "p";\nimport { red } from "./user";\ndeclare const enum Own { X = 5 }\n[red, Hue.Green, Hue.Both, App.Mode.On, Size.Big, Kind.A, real, Own.X].join()',
    "'3,4,11,on,9,a,1,5'",
  );
  play(
    'leaves any other name undefined',
    { files: { 'tsconfig.json': {}, 'a.d.ts': 'declare enum Real { A } declare const enum B {}' } },
    ({ fails }) => fails('Real.A', 'ReferenceError: Real is not defined'),
  );
});
