// The tables of docs/reference.md come from package.json. GLOSS_UPDATE_DOCS=1 writes them again.
import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import * as prettier from 'prettier';
import { inCheckout } from '../../scripts/checkout.mjs';

const { contributes } = JSON.parse(await readFile(inCheckout('package.json'), 'utf8'));
const code = (text) => `\`${text}\``;

function keysOf(command, field) {
  return contributes.keybindings
    .filter((binding) => binding.command === command)
    .map((binding) => binding[field] ?? binding.key)
    .map((key) => code(key.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())))
    .join(', ');
}

const tables = {
  commands: [
    ['Command', 'Id', 'Windows, Linux', 'macOS'],
    ...contributes.commands.map(({ command, title }) => [
      title,
      code(command),
      keysOf(command, 'key'),
      keysOf(command, 'mac').replaceAll('Alt', 'Option'),
    ]),
  ],
  settings: [
    ['Setting', 'Default', 'Meaning'],
    ...Object.entries(contributes.configuration.properties).map(([name, setting]) => [
      code(name),
      code(JSON.stringify(setting.default)),
      setting.markdownDescription.replace(/`#(.*?)#`/g, '`$1`'),
    ]),
  ],
  colours: [
    ['Colour', 'Use'],
    ...contributes.colors.map(({ id, description }) => [code(id), description]),
  ],
};

function table([heading, ...rows]) {
  return [heading, heading.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

describe('docs/reference.md', () => {
  it('lists the commands, keys, settings and colours of package.json', async () => {
    const file = inCheckout('docs', 'reference.md');
    const text = (await readFile(file, 'utf8')).replaceAll('\r\n', '\n');
    let filled = text;
    for (const [name, rows] of Object.entries(tables)) {
      const section = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- end -->)`);
      assert.match(filled, section);
      filled = filled.replace(section, (_, start, end) => `${start}\n\n${table(rows)}\n\n${end}`);
    }
    const options = { ...(await prettier.resolveConfig(file)), filepath: file };
    const expected = await prettier.format(filled, options);
    if (process.env.GLOSS_UPDATE_DOCS) await writeFile(file, expected);
    else assert.equal(text, expected, 'Run this test with GLOSS_UPDATE_DOCS=1 to update the page.');
  });
});
