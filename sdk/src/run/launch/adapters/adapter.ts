import type { JsonObject } from '../../../documents/json.ts';
import type { Permissions } from '../../../engine/ledger/entry.ts';
import type { Host } from '../../../project/host.ts';
import { PROVIDER_IDS } from '../../keys/providers.ts';
import type { Limits } from '../limits.ts';
import type { Machine } from '../program.ts';
import type { UnitRequest } from '../runtime.ts';
import type { Tally } from '../tally.ts';

export interface Unit extends Pick<UnitRequest, 'prompt' | 'cwd' | 'model' | 'reasoningEffort' | 'maxCostUsd'> {
  host: Host;
  limits: Limits;
  /** A private folder that lasts as long as the unit. */
  folder: string;
}

export interface Launch {
  args: string[];
  env?: Record<string, string>;
  /** Texts to write into the unit's folder, by path. */
  files?: Record<string, string>;
  /** Links to make there, each to a folder. */
  links?: Record<string, string>;
  /** What the CLI reads on stdin, if not the prompt as it is. */
  input?: string;
}

/** How one CLI is started headless, and what its output means. */
export interface Adapter {
  name: string;
  npmPackage: string;
  /** Whether it reports a cost for the models whose price it knows. */
  reportsCost: boolean;
  /** The profiles that it enforces with a sandbox, and not with a list of commands. */
  sandboxedUnder?: readonly Permissions[];
  /** What it sets for the commands that it runs, and would take for its own state if it inherited it. */
  sessionVariables: readonly string[];
  /** Whose stored keys it gets. */
  providers(model: string | undefined, host: Host): string[];
  /** Why it cannot keep to a profile here. */
  obstacle?(permissions: Permissions, host: Host, machine: Machine): string | undefined;
  launch(unit: Unit): Launch;
  /** Gives the function that takes each JSON line of one unit's output. */
  reader(tally: Tally): (event: JsonObject) => void;
  /** Adds what the CLI records but does not print, once it has ended. */
  afterwards?(host: Host, tally: Tally): void;
}

export const flag = (name: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [name, String(value)];

/** A CLI looks for a command of its own only at the very start of a prompt. */
export const notACommand = (prompt: string): string => (/^\s*[/!]/.test(prompt) ? `Your task:\n\n${prompt}` : prompt);

/** The services that are not models come after these. */
const modelProviders = (): string[] => PROVIDER_IDS.slice(0, PROVIDER_IDS.indexOf('custom') + 1);

const OTHER_NAMES: Record<string, string> = {
  gemini: 'google',
  'openai-native': 'openai',
  'azure-openai-responses': 'azure',
};

/** For a runtime with many providers. One that we do not know by name is the user's own, and an unnamed one may be any. */
export function providersFor(name: string | undefined): string[] {
  if (!name) return modelProviders();
  const id = Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : name;
  return [modelProviders().find((known) => known === id) ?? 'custom'];
}

/** The provider in `provider/model`. */
export const providerOf = (model: string | undefined): string | undefined => /^([^/]+)\//.exec(model ?? '')?.[1];
