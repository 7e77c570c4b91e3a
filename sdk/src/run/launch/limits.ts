import { assetsOf } from '../../engine/install/place.ts';
import type { Permissions } from '../../engine/ledger/entry.ts';
import { loadConfig } from '../../project/config.ts';
import type { InstallPlace } from '../../project/install-record.ts';
import type { Project } from '../../project/project.ts';
import { sdkCalls } from './install.ts';
import { plainCommands } from './plain-shell.ts';
import type { Machine } from './program.ts';

/** What a unit may do. */
export interface Limits {
  permissions: Permissions;
  /** The project's root. Its worktrees are inside it. */
  root: string;
  /** How the commands start that `normal` allows, in a runtime that has no sandbox. */
  commands: string[];
  /** The `get-shit-done/` folder of each install that the runtime may load. */
  installs: string[];
}

/** For each program, the arguments with which it looks, builds, tests or commits. An empty list stands for any. */
const EVERYDAY: Record<string, string> = {
  'cd pwd ls cat head tail wc grep rg diff test echo true which': '',
  git: 'status, diff, log, show, blame, grep, ls-files, rev-parse, check-ignore, branch --show-current, init, add, rm, mv, restore, commit',
  npm: 'test, run, ci, install, ls',
  'pnpm yarn bun': 'test, run, build, lint, install',
  npx: 'tsc, vitest, jest, mocha, eslint, prettier, biome, playwright test',
  node: '--test, --check, --version',
  deno: 'test, check, lint, fmt',
  'tsc pytest ruff mypy make ctest rspec': '',
  'python python3': '-m pytest, -m unittest',
  uv: 'sync, run pytest, run ruff, run mypy',
  poetry: 'install, run pytest',
  go: 'build, test, vet, fmt, mod',
  cargo: 'build, test, check, clippy, fmt',
  'mvn ./mvnw': 'compile, test, verify',
  'gradle ./gradlew': 'build, test, check',
  dotnet: 'restore, build, test',
  bundle: 'install, exec rspec, exec rake test',
  composer: 'install, test',
  'swift mix dart flutter': 'test',
  cmake: '--build',
};

/** Refused under `normal`, whatever else would allow them. */
export const PUSHES = ['git push', 'git -C * push'];

const everydayCommands = (): string[] =>
  Object.entries(EVERYDAY).flatMap(([programs, uses]) =>
    programs.split(' ').flatMap((program) => uses.split(', ').map((use) => `${program} ${use}`.trim())),
  );

/** The settings are read once, so that a unit cannot widen the limits of the next by changing them. */
export function limitsOf(
  project: Project,
  permissions: Permissions,
  places: readonly InstallPlace[],
  machine: Machine,
): Limits {
  const config = loadConfig(project);
  const configured = [config.get('workflow.test_command'), config.get('workflow.build_command')].flatMap((line) =>
    line?.trim() ? (plainCommands(line)?.map(({ text }) => text) ?? [line.trim()]) : [],
  );
  const commands = [...sdkCalls(places, machine).map((call) => `${call} query`), ...everydayCommands(), ...configured];
  return { permissions, root: project.root, commands: [...new Set(commands)], installs: places.map(assetsOf) };
}
