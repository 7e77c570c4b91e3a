import { join } from 'node:path';
import { didYouMean } from '../sdk/src/engine/nearest.ts';
import { GATEWAY } from '../sdk/src/engine/typed-command.ts';
import { readBytes } from '../sdk/src/project/disk.ts';
import { InstallError } from './errors.ts';
import type { Dialect } from './prompts/compile.ts';
import type { Agent, Command, Sources } from './prompts/model.ts';

/** From the smallest. Each holds all of the one before. */
export const PROFILES = ['core', 'standard', 'full'] as const;
export type Profile = (typeof PROFILES)[number];

const CORE = [
  ...'new-project discuss-phase plan-phase execute-phase phase help update reapply-patches'.split(' '),
  GATEWAY,
];
const COMMANDS = {
  core: CORE,
  standard: [...CORE, ...'review config progress resume-work pause-work workspace'.split(' ')],
};

/** Of the main loop's agents, those that core leaves to a general one: each native agent is in every request. */
const BEYOND_CORE = ['gsd-assumptions-analyzer', 'gsd-codebase-mapper', 'gsd-debugger'];

const namesIn = (list: string): string[] => list.split(',').map((name) => name.trim());
const largest = (names: readonly string[]): Profile | undefined => PROFILES.findLast((name) => names.includes(name));

/** A comma list is the union of its profiles, which is the largest. */
export function parseProfile(list: string): Profile {
  const names = namesIn(list);
  const unknown = names.find((name) => !largest([name]));
  const profile = largest(names);
  if (profile && unknown === undefined) return profile;
  throw new InstallError(
    'usage',
    `There is no profile "${unknown}".${didYouMean(unknown ?? '', PROFILES)} Choose from ${PROFILES.join(', ')}.`,
  );
}

/** The profile that get-shit-done-cc was installed with in this root. */
export const inheritedProfile = (root: string): Profile | undefined =>
  largest(namesIn(readBytes(join(root, '.gsd-profile'))?.toString() ?? ''));

/** What gets a file in the runtime's format, and the dialect that reaches the rest. `prompt.get` serves everything. */
export function select(
  sources: Sources,
  runtime: Dialect,
  profile: Profile,
): { commands: Command[]; agents: Agent[]; dialect: Dialect } {
  if (profile === 'full') {
    const agents = sources.agents.filter(({ mainLoop }) => mainLoop || !runtime.spawnGeneral);
    return { commands: sources.commands, agents, dialect: runtime };
  }
  const commands = sources.commands.filter(({ name }) => COMMANDS[profile].includes(name));
  return {
    commands,
    agents: sources.agents.filter(
      ({ name, mainLoop }) => mainLoop && (profile !== 'core' || !BEYOND_CORE.includes(name)),
    ),
    dialect: {
      ...runtime,
      spawnGeneral: runtime.spawnGeneral ?? 'spawn a general-purpose one',
      onlyCommands: commands.map(({ name }) => name),
    },
  };
}
