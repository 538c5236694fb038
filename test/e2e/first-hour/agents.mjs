import assert from 'node:assert/strict';
import { startAgent } from '../../support/agent.mjs';
import { eventually } from '../../support/workbench.mjs';

export function describeAgents(workbench, gloss) {
  describe('agents', () => {
    it('find Gloss among VS Code’s MCP servers, and it starts', async () => {
      await workbench.runCommand('MCP: List Servers');
      await workbench.pick('Gloss');
      await workbench.pick('Start Server');
      await eventually(async () => {
        const commands = (await workbench.processes()).map(({ command }) => command);
        assert.match(commands.join('\n'), /cli\.js mcp \S+ --allow-editor$/m);
      });
      await workbench.runCommand('MCP: List Servers');
      await workbench.pick('Gloss');
      await workbench.pick('Show Output');
      await gloss.locate('.part.panel .view-line', { hasText: /Discovered\s8\stools/ }).waitFor();
      await gloss.look('mcp-server');
    });

    it('read the editor’s values, which the user has allowed', async () => {
      await workbench.openFile('mine.js', '');
      await workbench.setText('const unsaved = { answer: 42 };');
      await workbench.runCommand('Gloss: Evaluate File');
      await gloss.note(1, /42/);
      const agent = await startAgent(workbench.folder, ['--allow-editor']);
      try {
        const asked = { file: 'mine.js', target: 'editor' };
        assert.equal(
          (await agent.ask('evaluate', { ...asked, code: 'unsaved.answer + 1' })).value,
          '43',
        );
        assert.equal((await agent.ask('read_notes', asked)).notes[0].text, '{ answer: 42 }');
        workbench.configure({ 'gloss.agents.allowEditor': false });
        await eventually(async () =>
          assert.match(await agent.refusal('read_notes', asked), /No editor/),
        );
      } finally {
        await agent.close();
      }
      await gloss.note(1, /42/);
    });
  });
}
