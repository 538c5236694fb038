// A server of the project's own, which has Vite inside it and renders React.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { describeOnPosix, useDevRun } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { viteFiles } from '../support/real-projects.mjs';

const files = {
  ...viteFiles("base: '/shop/', plugins: [react()]"),
  'server.js': `import http from 'node:http';
import { createServer } from 'vite';
const server = http.createServer((request, response) =>
  vite.middlewares(request, response, async () => {
    const { render } = await vite.ssrLoadModule('/render.jsx');
    const page = '<div id="root">' + render() + '</div><script type="module" src="/client.jsx"></script>';
    console.log('rendered');
    response.setHeader('content-type', 'text/html');
    response.end(await vite.transformIndexHtml('/', page));
  }),
);
const vite = await createServer({ appType: 'custom', server: { middlewareMode: true, hmr: { server } } });
server.listen(Number(process.argv[2]), '127.0.0.1');`,
  'render.jsx': `import { renderToString } from 'react-dom/server';\nimport { App } from './app';\nexport const render = () => renderToString(<App />);`,
  'client.jsx': `import { hydrateRoot } from 'react-dom/client';\nimport { App } from './app';\nhydrateRoot(root, <App />);`,
  'app.jsx': `function plain(n) {
  return [n].map((each) => each * 2); //?
}
export function App() {
  console.log(typeof window);
  return <p>{new Function('return ' + plain)()(21)}</p>;
}`,
};

describeOnPosix('Vite as middleware, below a base', function () {
  this.timeout(120_000);
  const run = useDevRun({ set: 'vite5', copies: true, files, command: 'server.js PORT' });

  it('has the server, what it renders and the page as three targets, and ends with its command', async () => {
    const page = await run.browse('/shop/');
    await run.notes('app.jsx', /^5 server: undefined/, /^5 page \/shop\/: object/);
    await run.notes('server.js', /^7 server\.js: rendered/);
    assert.deepEqual([await page.textContent('p'), page.errors], ['42', []]);
    assert.equal(await run.ask('server.js', 'server.listening'), 'true');
    assert.equal(await run.gloss(['attach'], 'location.pathname\n'), "'/shop/'\n");
    const editor = await run.join('page');
    editor.edit('app.jsx', '(21)', '(4)');
    await editor.evaluate('app.jsx', 'export function App');
    await page.getByText('8').waitFor();

    run.child.kill('SIGTERM');
    assert.deepEqual(await once(run.child, 'exit'), [null, 'SIGTERM']);
    assert.deepEqual(fs.readdirSync(run.at('.home/dev')), []);
    await eventually(() => assert.ok(run.endpoints().every(({ served }) => !served)));
  });
});
