import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_PACKAGE } from '../../support/npm-cache.ts';

const { platform, arch } = process;
const suffix = platform === 'win32' ? '.exe' : '';
const target = `${platform}-${arch}`;
const spelledOutTarget = target.replace('win32', 'windows');

export const PINS: Readonly<Record<string, string>> = {
  '@anthropic-ai/claude-code': '2.1.353',
  '@earendil-works/pi-coding-agent': '1.10.0',
  '@github/copilot': '1.0.102',
  '@google/gemini-cli': '0.72.0',
  [`@kilocode/cli-${spelledOutTarget}`]: '7.7.9',
  '@openai/codex': '0.177.3',
  '@qwen-code/qwen-code': '0.24.4',
  cline: '3.0.76',
  'opencode-ai': '1.19.5',
  [NODE_PACKAGE]: '24.24.0',
};

type Cli = 'claude' | 'codex' | 'gemini' | 'opencode' | 'cline' | 'kilo' | 'qwen' | 'copilot' | 'pi';
export type Programs = Record<Cli | 'node' | 'rg', string>;

/** Where an install of PINS keeps each program. These are the platform binaries, so no install script has to run. */
export function locatePrograms(install: string): Programs {
  const modules = join(install, 'node_modules');
  const vendor = join(modules, `@openai/codex-${target}`, 'vendor');
  const [triple = ''] = readdirSync(vendor);
  return {
    claude: join(modules, `@anthropic-ai/claude-code-${target}`, `claude${suffix}`),
    codex: join(vendor, triple, 'bin', `codex${suffix}`),
    gemini: join(modules, '@google/gemini-cli/bundle/gemini.js'),
    opencode: join(modules, `opencode-${spelledOutTarget}`, 'bin', `opencode${suffix}`),
    cline: join(modules, `@cline/cli-${spelledOutTarget}`, 'bin', `cline${suffix}`),
    kilo: join(modules, `@kilocode/cli-${spelledOutTarget}`, 'bin', `kilo${suffix}`),
    qwen: join(modules, '@qwen-code/qwen-code/cli-entry.js'),
    copilot: join(modules, `@github/copilot-${target}`, `copilot${suffix}`),
    pi: join(modules, '@earendil-works/pi-coding-agent/dist/bundle/cli.js'),
    node: join(modules, NODE_PACKAGE, 'bin', `node${suffix}`),
    rg: join(vendor, triple, 'codex-path', `rg${suffix}`),
  };
}
