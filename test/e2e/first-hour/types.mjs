import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';

const WRONG = "Type 'number' is not assignable to type 'string'.";

export function describeTypes(workbench, gloss) {
  describe('types', () => {
    const offers = (typed, name) =>
      eventually(
        async () => {
          await workbench.press('Escape', 'ControlOrMeta+End', 'Shift+Home');
          await workbench.type(typed);
          await workbench.press('Control+Space');
          await gloss
            .locate('.suggest-widget.visible .monaco-list-row', { hasText: name })
            .first()
            .waitFor({ timeout: 5000 });
        },
        { timeout: 60_000 },
      );
    /** The one true error shows that the checks have run. */
    const hasOnlyTheTrueError = async () => {
      await eventually(async () => assert.deepEqual(await gloss.problems(), [WRONG]), {
        timeout: 90_000,
      });
      await gloss.locate('.editor-group-container.active .view-lines').first().click();
    };

    it('knows the gloss global in a project, unless the project has its own', async () => {
      await workbench.openFile(
        'src/uses.ts',
        'export const wrong: string = gloss.find({}, "a").length;\n',
      );
      await hasOnlyTheTrueError();
      await offers('gloss.on', 'onShutdown');
      await gloss.look('gloss-global');
      await workbench.press('Escape');
      await workbench.closeEditors();
      await workbench.openFile('src/own.ts', 'const gloss = 1;\nconst shine: string = gloss;\n');
      await hasOnlyTheTrueError();
    });

    it('knows Node, the workspace’s packages and await in a scratch file', async () => {
      await workbench.runCommand('Gloss: New Live Scratch File');
      await gloss.status(/live/);
      await workbench.setText(
        [
          "import { z } from 'zod';",
          "import express from 'express';",
          "import fs from 'node:fs';",
          'const name = await fs.promises.realpath(process.cwd());',
          '[express.name, gloss.storage.size, require("node:os").EOL, (x) => x];',
          'const wrong: string = z.number().parse(1);\n',
        ].join('\n'),
      );
      await gloss.note(6, /1/);
      await hasOnlyTheTrueError();
      await offers("import 'z", 'zod');
      await offers('fs.readFileS', 'readFileSync');
      await offers('z.string().emai', 'email');
      await gloss.look('scratch-types');
    });
  });
}
