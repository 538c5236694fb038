import assert from 'node:assert/strict';
import fs from 'node:fs';
import { playIn } from '../support/real-projects.mjs';

describe('a Next project', () => {
  const manifest = { 'package.json': { dependencies: { next: '*' } } };
  const play = (title, files, body, options) =>
    playIn('next', title, { files: { ...manifest, ...files }, ...options }, body);

  play(
    'has its env files in its order, and follows them',
    {
      '.env': 'A=1\nB=1\nC=1\nD=1\nE=1\nURL=http://$A',
      '.env.development': 'A=2\nB=2\nC=2',
      '.env.local': 'A=3\nB=3',
      '.env.development.local': 'A=4',
      '.env.production': 'D=9',
      'next.config.mjs': 'export default { env: { F: "6" } };',
      'a.ts': 'export const a = process.env.A;',
    },
    async ({ value, write }) => {
      await value(
        'const { A, B, C, D, E, F, URL, NODE_ENV } = process.env; A + B + C + D + E + F + URL + NODE_ENV',
        "'432156http://4development'",
      );
      await value('import { a } from "./a"; a', "'4'");
      write({ '.env.development.local': 'A=7' });
      await value('a', "'7'");
    },
    { env: { E: '5' } },
  );

  play(
    'stands in for what its compiler makes',
    {
      'logo.png': fs.readFileSync('media/icon.png'),
      'a.module.css': '.a {}',
      'db.ts': 'import "server-only";\nexport const n = 1;',
    },
    async ({ value, margin }) => {
      await value('import { n } from "./db"; n', '1');
      await value(
        'import { Open_Sans } from "next/font/google";\nOpen_Sans({ variable: "--a" }).style.fontFamily',
        /Open Sans/,
      );
      assert.match(margin()[1], /No font is downloaded/);
      await value(
        'import local from "next/font/local"; typeof local({ src: "./a.woff" }).className',
        "'string'",
      );
      await value('import styles from "./a.module.css"; styles.a', "'a'");
      await value(
        'import logo from "./logo.png"; [logo.width > 0, logo.width === logo.height]',
        '[ true, true ]',
        'a.tsx',
      );
      await value(
        'import Image from "next/image"; import Link from "next/link"; import { renderToStaticMarkup as html } from "react-dom/server";\n/^(<link.*)?<a href="\\/"><img .*logo/.test(html(<Link href="/"><Image src={logo} alt="" /></Link>))',
        'true',
        'a.tsx',
      );
    },
  );

  play('has a DOM for client code alone', {}, async ({ value }) => {
    await value('"use client";\ntypeof window', "'object'", 'app/button.tsx');
    await value('typeof window', "'undefined'", 'app/page.tsx');
    await value('localStorage.length', '0', 'lib/saved.ts');
    await value('typeof document', "'undefined'", 'app/api/route.ts');
  });
});

describe('an Angular project', () => {
  const files = {
    'angular.json': {},
    'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
    'src/price.ts': `import { Component, Injectable, Pipe, input } from '@angular/core';
import { CommonModule, formatNumber } from '@angular/common';
@Injectable() export class Rates { rate = 1000 }
@Injectable() export class Price { constructor(private rates: Rates) {} text(n: number) { return formatNumber(n * this.rates.rate, 'en-US') } }
@Pipe({ name: 'loud' }) export class Loud { transform(text: string) { return text.toUpperCase() } }
@Component({ selector: 'a-card', imports: [CommonModule], templateUrl: './card.html' }) export class Card { title = 'card' }`,
  };

  playIn(
    'angular',
    'loads services, pipes and components, and injects by type',
    { files, file: 'src/main.ts' },
    async ({ value }) => {
      await value(
        'import { Card, Loud, Price, Rates } from "./price"; new Loud().transform(new Card().title)',
        "'CARD'",
      );
      await value(
        'import { Injector } from "@angular/core"; Injector.create({ providers: [Price, Rates] }).get(Price).text(2)',
        "'2,000'",
      );
    },
  );
});
