import { asData } from '../documents/safe-text.ts';
import type { Task } from '../engine/ledger/entry.ts';
import { didYouMean } from '../engine/nearest.ts';
import { nextAction } from '../engine/routing/next-action.ts';
import { commandLine } from '../engine/routing/step.ts';
import { GsdError } from '../errors.ts';
import { installedCommands } from '../project/assets.ts';
import { git, isRepository } from '../project/git.ts';
import type { Project } from '../project/project.ts';
import { type CommandCheck, checkFor, roadmapGates, unchecked } from './command-gates.ts';
import type { Crew } from './crew.ts';
import { carryOut } from './job.ts';
import type { Closing } from './session.ts';

// The runs that are one task: `gsd-sdk run` and `gsd-sdk init`.

export interface Command {
  name: string;
  args: string;
  check: CommandCheck;
}

/**
 * The command that a request names, if it is one. Without the prefix, a name counts only where it cannot be the first
 * word of a task: "plan-phase 3" and "progress" are commands, and "review the login code" is not.
 */
export function commandIn(project: Project, request: string): Command | undefined {
  const [, prefix, name = '', args = ''] = /^([/$]?gsd[-:])?([\w-]+)(?:\s+(.*))?$/s.exec(request.trim()) ?? [];
  const names = installedCommands(project.host).map((command) => command.name);
  if (names.includes(name) && (prefix || name.includes('-') || !args))
    return { name, args, check: checkFor(project, name, args) };
  if (!prefix || prefix.startsWith('gsd')) return undefined;
  throw new GsdError('prompt_not_found', `There is no command "${name}".${didYouMean(name, names)}`);
}

export async function runOne(crew: Crew, request: string, command: Command | undefined): Promise<Closing> {
  const { session } = crew;
  const { phase, gates } = command?.check ?? unchecked('A task');
  const task: Task = command
    ? { task: `${command.name}${phase ? ` ${phase}` : ''}`, kind: 'command', phase }
    : { task: 'task', kind: 'task' };
  let passed = false;
  await carryOut(crew, {
    task,
    about: `Run ${session.safe(request, 200)}`,
    mustFinish: true,
    once: true,
    prompt: () => (command ? crew.commandPrompt(command.name, command.args) : crew.taskPrompt(request)),
    async gates() {
      const judged = await gates(session);
      passed = judged.some(({ verdict }) => verdict === 'passed');
      return judged;
    },
  });
  session.move(task, 'done');
  if (!passed) return { message: `${crew.runtime.id} ran to its end. There was no artifact to check.` };
  return {
    message: `${task.task} has passed its gates.`,
    next: commandLine(nextAction(session.project())) || undefined,
  };
}

const CARRY_ON =
  'Its set-up was cut short. Keep what is written, and go on from the first file that is missing or wrong, although `project_exists` is true.';

/** Sets a project up from a description, with no questions. */
export async function initProject(crew: Crew, idea: string): Promise<Closing> {
  const { session } = crew;
  const task: Task = { task: 'init', kind: 'init' };
  if (!(await isRepository(session.origin))) await git(session.origin, ['init', '--quiet']);
  await carryOut(crew, {
    task,
    about: 'Start the project',
    prompt() {
      const project = session.project();
      const isBegun = project.exists(project.shared('PROJECT.md'));
      const command = crew.commandPrompt('new-project', '--auto');
      return [command, `The idea:\n${asData(idea)}`, ...(isBegun ? [CARRY_ON] : [])].join('\n\n');
    },
    gates: () => roadmapGates(session),
  });
  session.move(task, 'done');
  return {
    message: 'The project has its requirements and its roadmap. Read them before you go on.',
    next: 'gsd-sdk auto',
  };
}
