// Both sides of Next, under Turbopack and under webpack.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describeOnPosix, useDevRun } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';

const files = {
  'package.json': {},
  'app/font.woff2': '',
  'app/layout.js': `import localFont from 'next/font/local';
const font = localFont({ src: './font.woff2', adjustFontFallback: false }); //?
export default ({ children }) => <html><body className={font.className}>{children}</body></html>;`,
  'app/price.js': `const rate = 3;
export function price(n) {
  if (n < 0) throw new RangeError('negative');
  return n * rate; //?
}
const cache = new Map();
cache.size;`,
  'app/page.js': `import { save } from './actions';
import { price } from './price';
import Side from './side';
export const dynamic = 'force-dynamic'; //?
export default async function Page({ searchParams }) {
  const { n = 2 } = await searchParams;
  console.log('server', price(n));
  return <main><b>{'costs ' + price(n)}</b><Side save={save} /></main>;
}`,
  'app/actions.js': `'use server';
export async function save(count) {
  console.log('saved', count);
  console.log('%d %i %d', 1.5, 1.5, new Date(0));
}`,
  'app/side.js': `'use client';
import { useEffect, useState } from 'react';
import { price } from './price';
export default function Side({ save }) {
  const [count, setCount] = useState(0); //?
  useEffect(() => setCount(1), []);
  const pay = () => {
    console.log('client', price(count));
    setCount(count + 1);
    save(count);
  };
  return <><button onClick={pay}>pay {count}</button><i onClick={() => price(-1)}>{'costs ' + price(7)}</i></>;
}`,
  'app/theme/page.js': `'use client';
function theme(name) {
  const shown = [name].map((each) => each + '!');
  if (name) console.log(shown);
  document.title = shown[0]; //?
}
const arrow = (name) => (document.title += name);
export default () => <script dangerouslySetInnerHTML={{ __html: \`(\${theme})('dark');(\${arrow})('?')\` }} suppressHydrationWarning />;`,
  'pages/old.js': `import fs from 'node:fs';
export const getServerSideProps = async () => ({ props: { found: fs.existsSync('.') } });
export default function Old({ found }) {
  console.log('found', found);
  return <p>{String(found)}</p>;
}`,
};

for (const bundler of ['turbopack', 'webpack'])
  describeOnPosix(`Next with ${bundler}`, function () {
    this.timeout(300_000);
    const command = `node_modules/next/dist/bin/next dev --${bundler} -H 127.0.0.1 -p PORT`;
    const run = useDevRun({ set: 'next', copies: true, files, command });
    let page;
    before(async () => {
      page = await run.browse();
      await page.getByText('pay 1').click({ timeout: 60_000 });
    });

    it('has the notes of the server, the page and an action', async () => {
      await run.notes('app/layout.js', /^2 server: .*className/);
      await run.notes('app/actions.js', /^4 server: 1\.5 1 1970-01-01T/);
      await run.notes('app/page.js', /^4 server: 'force-dynamic'/, /^7 server: server 6/);
      await run.notes(
        'app/side.js',
        /^5 page \/: .*count = 2, setCount/,
        /^8 page \/: client 3 ×1/,
      );
      await run.notes('app/actions.js', /^3 server: saved 1 ×1/);
      await run.notes('app/price.js', /^4 server: .*21/, /^4 page \/: .*3/);
      assert.deepEqual(page.errors, []);
    });

    it('takes a component by hot reloading, and a logpoint', async () => {
      const editor = await run.join('page');
      editor.edit('app/side.js', '>pay {', '>buy {');
      editor.logpoints('app/side.js', { line: 9, message: 'had {count}' });
      await editor.evaluate('app/side.js', 'export default');
      await page.getByText('buy 2').click();
      await run.notes('app/side.js', /^9 page \/: had 2/);
    });

    it('says which of the server’s copies it has read, where they differ', async () => {
      await run.get('/');
      const editor = await run.join('server');
      await editor.evaluate('app/price.js', 'cache.size');
      await run.notes('app/price.js', /^7 server: In the copy of the module that was loaded last/);
    });

    it('takes a function anew in both of the server’s copies', async () => {
      await run.get('/');
      assert.equal(
        await run.ask('app/page.js', 'typeof window + dynamic'),
        "'undefinedforce-dynamic'",
      );
      await run.ask('app/price.js', 'function price(n) { return n * rate * 100 }', 'server');
      const html = await run.get('/');
      assert.deepEqual(html.match(/>costs \d+</g), ['>costs 600<', '>costs 2100<']);
    });

    it('puts the errors of both sides on their line', async () => {
      fs.appendFileSync(run.at('app/price.js'), '\nexport const again = 1;');
      await eventually(async () => assert.match(await run.get('/'), />costs 6</));
      await page.reload();
      await page.getByText(/(pay|buy) 1/).waitFor();
      await page.click('i');
      await run.get('/?n=-1');
      await run.notes(
        'app/price.js',
        /^3 server: RangeError: negative/,
        /^3 page \/.*: RangeError: negative/,
      );
    });

    it('gives a function its own text, for a script that is made of it', async () => {
      const themed = await run.browse('/theme');
      assert.deepEqual([await themed.title(), themed.errors], ['dark!?', []]);
    });

    it('leaves a server’s imports out of a page', async () => {
      const old = await run.browse('/old');
      await run.notes('pages/old.js', /^4 server: found true/, /^4 page \/old: found true/);
      assert.deepEqual(old.errors, []);
      assert.match(await run.ask('pages/old.js', 'fs'), /fs cannot be read in the page/);
    });
  });
