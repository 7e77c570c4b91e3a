import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openaiChat } from '../protocols/openai-chat.ts';
import { writeFiles } from '../scratch.ts';
import { type Driver, DUMMY_KEY, linesMatching, typedLine } from './driver.ts';

const PROVIDER = 'openai-compatible';
const MODEL = 'scripted';

export const cline: Driver = {
  protocol: openaiChat,

  launch({ programs, url, work, flags, input }) {
    const data = join(work, 'data');
    const settings = { provider: PROVIDER, model: MODEL, apiKey: DUMMY_KEY, baseUrl: `${url}/v1` };
    const providers = { [PROVIDER]: { settings, tokenSource: 'manual', updatedAt: new Date().toISOString() } };
    const models = { [MODEL]: { contextWindow: 200_000 } };
    writeFiles(data, {
      'settings/providers.json': JSON.stringify({ version: 1, providers }),
      'settings/models.json': JSON.stringify({ version: 1, providers: { [PROVIDER]: { models } } }),
    });
    const line = typedLine(input, '/');
    // Without any whitespace, the line would be taken for a subcommand.
    const prompt = /\s/.test(line) ? line : `${line} `;
    return {
      argv: [programs.cline, '--json', '--act', '-P', PROVIDER, '-m', MODEL, ...flags, prompt],
      env: {
        CLINE_DATA_DIR: data,
        CLINE_LOG_PATH: join(work, 'cline.log'),
        CLINE_NO_AUTO_UPDATE: '1',
        CLINE_TELEMETRY_DISABLED: '1',
      },
    };
  },

  async shell(conversation, command) {
    const text = await conversation.call({ name: 'run_commands', input: { commands: [command] } });
    if (!text.startsWith('[{')) return text;
    const [{ result, error = '' }]: [{ result: string; error?: string }] = JSON.parse(text);
    return result || error;
  },

  spawn: (conversation, agent, task) =>
    conversation.call({ name: `subagent_${agent.replaceAll('-', '_')}`, input: { prompt: task } }),

  // Only the log mentions an agent that did not load, and nothing mentions a workflow.
  rejections(_output, { work }) {
    const log = join(work, 'cline.log');
    const text = existsSync(log) ? readFileSync(log, 'utf8') : '';
    return linesMatching(text, /Failed to (load|parse)/i).map((line): string => JSON.parse(line).msg);
  },
};
