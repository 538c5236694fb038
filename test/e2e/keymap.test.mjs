import assert from 'node:assert/strict';
import { useWorkbench } from '../support/workbench.mjs';
import { defaultKeymap, platforms } from './default-keymap.mjs';

/** Conditions that hold only while the focus is somewhere other than a file's text. */
const focusElsewhere = new RegExp(
  `^(?:${[
    '(?!editor|text|input)\\w+Focus(?:ed|InAny)?',
    'in(?:Chat|ChatInput|Keybindings|SettingsEditor|SearchEditor|ModelsEditor|Welcome|QuickInput|QuickOpen)',
    'inInlineEditsPreviewEditor|breadcrumbsActive|scmRepository|terminalChatResponse\\w+',
    'focusedView == .*|activeEditor == .*|!editorFocus|!inputFocus',
  ].join('|')})$`,
);

// VS Code prints a condition as alternatives, each a list of terms that must all hold.
const alternatives = ({ when = '' }) => when.split(' || ').map((each) => each.split(' && '));

function canBothHold(ours, theirs) {
  return alternatives(ours).some((own) =>
    alternatives(theirs).some(
      (terms) => !terms.some((term) => focusElsewhere.test(term) || own.includes(`!${term}`)),
    ),
  );
}

/** The same keys, or one the start of the other's chord. */
const overlap = (a, b) =>
  `${a.key} `.startsWith(`${b.key} `) || `${b.key} `.startsWith(`${a.key} `);

describe('Gloss’s keys', () => {
  const workbench = useWorkbench({ files: { 'a.txt': '' } });

  for (const platform of Object.keys(platforms)) {
    it(`take nothing from the default keymap of ${platform}`, async () => {
      const keymap = await defaultKeymap(workbench, platform);
      const ours = keymap.filter(({ command }) => command.startsWith('gloss.'));
      const defaults = keymap.filter((binding) => !ours.includes(binding));
      assert.ok(defaults.length > 500);
      for (const own of ours) {
        assert.ok(alternatives(own).every((terms) => terms.includes('editorTextFocus')));
        const taken = defaults.filter((other) => overlap(own, other) && canBothHold(own, other));
        assert.deepEqual(taken, [], `${own.key} is taken`);
      }
    }).timeout(300_000);
  }
});
