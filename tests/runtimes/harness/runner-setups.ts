import { join } from 'node:path';
import type { RuntimeId } from '../../../sdk/src/run/launch/runtime.ts';
import type { BorrowedSettings } from './borrowed-settings.ts';
import { claude } from './drivers/claude.ts';
import { cline } from './drivers/cline.ts';
import { codex } from './drivers/codex.ts';
import type { Setting } from './drivers/driver.ts';
import { gemini } from './drivers/gemini.ts';
import { opencode } from './drivers/opencode.ts';
import { pi } from './drivers/pi.ts';

/** A CLI as a user has it set up: it finds its model with no flag. */
export interface UserSetup {
  /** The words that start it. */
  program: string[];
  env: Record<string, string>;
  settings: BorrowedSettings[];
  /** Lines to put at the top of a TOML file. */
  toml?: { file: string; lines: string[] };
}

/** Each starts from what its driver sets, and moves what the driver passes as a flag into a setting. */
export const USER_SETUPS: Record<RuntimeId, (setting: Setting) => UserSetup> = {
  claude(setting) {
    const { env, settings } = claude.launch(setting);
    return { program: [setting.programs.claude], env, settings: settings ? [settings] : [] };
  },

  codex(setting) {
    const { argv, env } = codex.launch(setting);
    const lines = argv.filter((word, index) => argv[index - 1] === '-c' && word !== 'projects={}');
    const toml = { file: join(setting.home, '.codex', 'config.toml'), lines };
    return { program: [setting.programs.codex], env, settings: [], toml };
  },

  gemini(setting) {
    const { env, settings } = gemini.launch(setting);
    const { GEMINI_CLI_TRUST_WORKSPACE, ...rest } = env;
    const trust: BorrowedSettings = {
      file: join(setting.home, '.gemini', 'trustedFolders.json'),
      values: setting.trusted ? [[[setting.project], 'TRUST_FOLDER']] : [],
    };
    settings?.values.push([['model', 'name'], 'gemini-2.5-pro'], [['general', 'maxAttempts'], 1]);
    return {
      program: [setting.programs.node, setting.programs.gemini],
      env: rest,
      settings: [trust, ...(settings ? [settings] : [])],
    };
  },

  opencode: (setting) => ({ program: [setting.programs.opencode], env: opencode.launch(setting).env, settings: [] }),

  cline(setting) {
    const { env } = cline.launch(setting);
    const file = join(setting.work, 'data', 'settings', 'providers.json');
    return {
      program: [setting.programs.cline],
      env,
      settings: [{ file, values: [[['lastUsedProvider'], 'openai-compatible']] }],
    };
  },

  pi(setting) {
    const { env, settings } = pi.launch(setting);
    const defaults: BorrowedSettings = {
      file: join(setting.home, '.pi', 'agent', 'settings.json'),
      values: [
        [['defaultProvider'], 'scripted'],
        [['defaultModel'], 'model'],
        [['retry', 'enabled'], false],
      ],
    };
    return {
      program: [setting.programs.node, setting.programs.pi],
      env,
      settings: [defaults, ...(settings ? [settings] : [])],
    };
  },
};
