import type { Permissions } from '../engine/ledger/entry.ts';
import { GsdError } from '../errors.ts';
import type { Runtime } from './launch/runtime.ts';
import { Person } from './person.ts';
import type { Session } from './session.ts';

const UNATTENDED = `# How this run works

A program started you, and nobody reads along. Do this one step, and start no later command, whatever a setting says. Your work is checked on disk afterwards. Never push. If you cannot go on without a person, make the last line of your reply \`QUESTION:\` with all that they need in order to answer; you will be started again with the answer. That replaces every other way of asking, except an executor's checkpoint.`;

const INSTEAD =
  'If a check is refused, prove the same with a test, say so, and go on. Stop for a permission only if the work itself needs it.';

/** A model that is not told its limits finds them by being refused, and then stops for a person. */
function limitsText(permissions: Permissions, sandboxed: boolean): string {
  if (permissions === 'restricted') return 'You may only read.';
  if (permissions !== 'normal') return '';
  if (sandboxed) return `Commands run in a sandbox with no network. ${INSTEAD}`;
  return `The shell takes only SDK queries, commands that look (ls, cat, grep), git's for looking and committing, and the usual build, test and install commands, each as literal words with no redirection. Anything else (node -e, running a script, timeout, cp, rm, curl) and the web are refused, here and in every later step. So plan and make each check as a test that the project's test command runs. ${INSTEAD}`;
}

/** What a step works with. */
export class Crew {
  readonly session: Session;
  readonly runtime: Runtime;
  readonly person: Person;
  /** What the user should know when the run ends, although it stopped nothing. */
  readonly remarks: string[] = [];
  readonly #rules: string;

  constructor(session: Session, runtime: Runtime) {
    this.session = session;
    this.runtime = runtime;
    this.person = new Person(session);
    this.#rules = `${UNATTENDED}\n\n${limitsText(session.settings.permissions, runtime.sandboxed)}`.trimEnd();
  }

  agentPrompt(name: string, lines: readonly (string | false | undefined)[]): string {
    const { workstream } = this.session.origin;
    const task = [...lines, workstream && `Workstream: ${workstream}`].filter(Boolean).join('\n');
    return `${this.runtime.install().agent(name)}\n\n${this.#rules}\n\n# Your task\n\nAgent: ${name}\n${task}`;
  }

  commandPrompt(name: string, args: string): string {
    const { workstream } = this.session.origin;
    const all = workstream && !/--ws\b/.test(args) ? `${args} --ws ${workstream}` : args;
    const text = this.runtime.install().command(name, all.trim());
    if (text === undefined)
      throw new GsdError('prompt_not_found', `The install has no command ${name}. Install again.`);
    return `${this.#rules}\n\n# The command ${name}\n\n${text}`;
  }

  taskPrompt(task: string): string {
    return `${this.#rules}\n\n# Your task\n\n${task}`;
  }
}
