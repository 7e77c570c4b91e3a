import { GsdError } from '../errors.ts';
import { type CommandFacts, installedCommands } from '../project/assets.ts';
import type { Host } from '../project/host.ts';
import { didYouMean } from './nearest.ts';
import { commandSpeller, typedCommand } from './typed-command.ts';

/** Only the order is kept here. What exists, and what is said of it, comes from the install. */
const GROUPS: [title: string, names: string][] = [
  ['Start here', 'new-project discuss-phase plan-phase execute-phase verify-work next quick'],
  ['Every day', 'progress do fast debug pause-work resume-work workflow-next workflow-reset ship help'],
  ['Milestones', 'audit-milestone plan-milestone-gaps complete-milestone new-milestone milestone-summary cleanup'],
  ['The roadmap', 'add-phase insert-phase remove-phase analyze-dependencies autonomous manager'],
  ['For later', 'add-todo check-todos note plant-seed add-backlog review-backlog thread'],
  ['Before planning', 'spec-phase list-phase-assumptions research-phase mvp-phase ui-phase ai-integration-phase'],
  [
    'Quality',
    'review plan-review-convergence code-review code-review-fix add-tests validate-phase secure-phase ui-review eval-review audit-uat audit-fix',
  ],
  ['When something is wrong', 'doctor health forensics undo'],
  ['Existing code and documents', 'map-codebase scan intel graphify docs-update import ingest-docs from-gsd2'],
  ['Trying ideas', 'explore spike sketch spike-wrap-up sketch-wrap-up'],
  ['Reports and GitHub', 'stats session-report extract-learnings pr-branch inbox'],
  ['Settings', 'settings settings-advanced settings-integrations set-profile profile-user'],
  ['The install', 'update reapply-patches sync-skills'],
  ['Parallel work', 'workstreams worktree new-workspace list-workspaces remove-workspace'],
  ['Short forms', 'phase capture config workspace'],
];

const MAX_CHARACTERS = 7_000;

export function grouped(commands: readonly CommandFacts[]): { title: string; members: CommandFacts[] }[] {
  const groups = GROUPS.map(([title, names]) => ({
    title,
    members: names.split(' ').flatMap((name) => commands.filter((command) => command.name === name)),
  }));
  const placed = new Set(groups.flatMap(({ members }) => members));
  return [...groups, { title: 'Other', members: commands.filter((command) => !placed.has(command)) }].filter(
    ({ members }) => members.length,
  );
}

/** Every installed command by group. The last groups lose their descriptions if the text would be too long to print. */
export function helpOverview(host: Host): string {
  const spell = commandSpeller(host);
  const groups = grouped(installedCommands(host));
  const render = (described: number): string =>
    [
      'GSD builds a project one phase at a time: discuss, plan, execute, verify. Its state is in .planning/, so you can clear the context between commands.',
      ...groups.map(({ title, members }, i) => {
        const lines = members.map(({ name, description }) => `- ${spell(name)}: ${description}`);
        return `## ${title}\n${i < described ? lines.join('\n') : members.map(({ name }) => spell(name)).join(', ')}`;
      }),
      `For a command's arguments: ${spell('help')} <command>`,
    ].join('\n\n');
  let described = groups.length;
  while (described > 1 && render(described).length > MAX_CHARACTERS) described--;
  return render(described);
}

/** One command's purpose and arguments. Its name may be typed with any runtime's prefix. */
export function commandHelp(host: Host, typed: string): string {
  const wanted = typed
    .trim()
    .toLowerCase()
    .replace(/^[/$]?(?:gsd[-:])?(?:do (?=\S))?/, '')
    .replaceAll('_', '-');
  const commands = installedCommands(host);
  const command = commands.find(({ name }) => name === wanted);
  if (!command) {
    const hint = didYouMean(
      wanted,
      commands.map(({ name }) => name),
    );
    throw new GsdError('not_found', `There is no command "${typed}".${hint} ${typedCommand(host, 'help')} lists them.`);
  }
  const usage = typedCommand(host, `${command.name} ${command.argumentHint ?? ''}`.trim());
  return `\`${usage}\`\n\n${command.description}.${command.argumentHint ? '' : ' It takes no arguments.'}`;
}
