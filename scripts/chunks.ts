import { CHUNK_SLOTS } from '../sdk/src/surfaces/code-pack.ts';

/**
 * Modules that the common queries load together, under `sdk/src/`. Each chunk has a fixed cost, so these share one.
 * The grouping changes only speed: a module still runs when it is first used.
 */
const TOGETHER = [
  `surfaces/cli/main surfaces/cli/process-terminal surfaces/cli/global-flags surfaces/cli/arguments surfaces/cli/output
   query/registry query/families query/define query/input documents/json
   project/open project/disk project/root project/layout project/project errors documents/encoding
   documents/soundness`,
  'documents/markdown documents/code-spans documents/scanning documents/lines documents/frontmatter-block documents/frontmatter documents/yaml-value',
  `project/planning-files project/phase-folders engine/phases
   documents/roadmap documents/milestones documents/phase-files engine/progress documents/phase-marks`,
  'documents/state documents/fields documents/phase-id',
  'project/config project/settings',
  'engine/bundles engine/models project/assets',
  `engine/routing/sequence engine/routing/next-action engine/routing/milestone-step engine/routing/phase-step
   engine/routing/step engine/routing/stops engine/routing/range documents/phase-dependencies`,
];

/** The same for the hooks, from the repository's root. */
const HOOKS_TOGETHER = [
  `bin/gsd-hook hooks/runner/main hooks/runner/input hooks/runner/dispatch hooks/runner/facts hooks/runner/memory
   hooks/adapters/index hooks/adapters/common-protocol hooks/adapters/tools`,
  'hooks/update-check hooks/runner/updates',
  'hooks/read-guard hooks/workflow-guard hooks/paths',
  'hooks/prompt-guard hooks/commit-validation',
  'hooks/read-scanner hooks/phase-boundary hooks/context-monitor',
];

const pathsOf = (groups: string[], folder: string): string[][] =>
  groups.map((group) => group.split(/\s+/).map((name) => `${folder}${name}.ts`));

/** The modules of each chunk. Any that is in no group has a chunk to itself. */
export function chunksOf(modules: readonly string[]): string[][] {
  const groups = [...pathsOf(TOGETHER, 'sdk/src/'), ...pathsOf(HOOKS_TOGETHER, '')];
  const grouped = groups.flat();
  const stray = grouped.find((path) => !modules.includes(path));
  if (stray) throw new Error(`scripts/chunks.ts names ${stray}, which the SDK does not use`);
  if (groups.some(({ length }) => length > CHUNK_SLOTS))
    throw new Error(`A chunk holds at most ${CHUNK_SLOTS} modules`);
  return [...groups, ...modules.filter((path) => !grouped.includes(path)).map((path) => [path])];
}
