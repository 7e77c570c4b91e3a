import type { CommandAdapter, PluginAdapter } from './adapter.ts';
import { claude } from './claude.ts';
import { cline } from './cline.ts';
import { codex } from './codex.ts';
import { gemini } from './gemini.ts';
import { opencode } from './opencode.ts';
import { qwen } from './qwen.ts';

// Each adapter is behind a function, so that an event loads only its own.

export const COMMAND_ADAPTERS: Record<string, () => CommandAdapter> = {
  claude: () => claude,
  codex: () => codex,
  gemini: () => gemini,
  qwen: () => qwen,
};

export const PLUGIN_ADAPTERS = {
  opencode: (run, host) => opencode(run, host),
  cline: (run, host) => cline(run, host),
} satisfies Record<string, PluginAdapter>;
