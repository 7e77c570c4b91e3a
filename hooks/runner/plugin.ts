import { homedir } from 'node:os';
import { dirname } from 'node:path';
import type { PluginHost, Run } from '../adapters/adapter.ts';
import { PLUGIN_ADAPTERS } from '../adapters/index.ts';
import { dispatch } from './dispatch.ts';
import { quietly } from './facts.ts';

/** What a runtime's plugin file exports. The hooks then run inside the runtime's own process. */
export function createPlugin(adapter: keyof typeof PLUGIN_ADAPTERS, importOwn?: PluginHost['importOwn']): unknown {
  const machine = { home: homedir(), env: process.env, assets: dirname(__dirname), now: () => new Date() };
  const run: Run = (event, holdsAdvice) => quietly(() => dispatch(event(), machine, holdsAdvice)) ?? {};
  return PLUGIN_ADAPTERS[adapter](run, { ...machine, importOwn });
}
