// A newcomer in a real project, with TypeScript's own checks and VS Code's agents switched on.
import { linkPackages } from '../support/real-projects.mjs';
import { SHOP } from '../support/shop-project.mjs';
import { useWorkbench } from '../support/workbench.mjs';
import { describeAgents } from './first-hour/agents.mjs';
import { describeFinding } from './first-hour/finding.mjs';
import { describeNotes } from './first-hour/notes.mjs';
import { describeProfiles } from './first-hour/profiles.mjs';
import { describeThemes } from './first-hour/themes.mjs';
import { describeTypes } from './first-hour/types.mjs';
import { glossPage } from './gloss-page.mjs';

describe('the first hour', function () {
  this.timeout(180_000);
  const workbench = useWorkbench({
    files: {
      ...SHOP,
      'package.json': { ...SHOP['package.json'], dependencies: { zod: '*', express: '*' } },
      'tsconfig.json': {
        compilerOptions: { strict: true, target: 'es2022', types: [] },
        include: ['src'],
      },
    },
    settings: { 'chat.disableAIFeatures': false },
  });
  const gloss = glossPage(workbench);
  before(() => linkPackages(workbench.folder, 'shop'));
  before(() => workbench.configure({ 'gloss.agents.allowEditor': true }));
  afterEach(() => gloss.reset());

  describeFinding(workbench, gloss);
  describeTypes(workbench, gloss);
  describeNotes(workbench, gloss);
  describeProfiles(workbench, gloss);
  describeAgents(workbench, gloss);
  describeThemes(workbench, gloss);
});
