// The official client of the Model Context Protocol, on `gloss mcp`.
import assert from 'node:assert/strict';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { CLI, cliEnv } from './gloss-command.mjs';

const LONGEST_ANSWER = 16_000;

export async function connectAgent({ command = process.execPath, args, cwd, env = cliEnv }) {
  const transport = new StdioClientTransport({ command, args, cwd, env, stderr: 'pipe' });
  const client = new Client({ name: 'test', version: '1' });
  const faults = [];
  client.onerror = (error) => faults.push(error);
  await client.connect(transport);

  async function call(name, input, options) {
    const result = await client.callTool(
      { name, arguments: input },
      { timeout: 120_000, ...options },
    );
    assert.deepEqual(faults, []);
    assert.ok(result.content[0].text.length < LONGEST_ANSWER, result.content[0].text);
    return result;
  }
  return {
    client,
    pid: transport.pid,
    close: () => client.close(),
    async ask(name, input = {}, options) {
      const { content, structuredContent, isError } = await call(name, input, options);
      assert.ok(!isError, content[0].text);
      assert.deepEqual(JSON.parse(content[0].text), structuredContent);
      return structuredContent;
    },
    async refusal(name, input) {
      const { content, isError } = await call(name, input);
      assert.ok(isError, content[0].text);
      return content[0].text;
    },
  };
}

export const startAgent = (cwd, flags = [], env) =>
  connectAgent({ args: [CLI, 'mcp', ...flags], cwd, env });
