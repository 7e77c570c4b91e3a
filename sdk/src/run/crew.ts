import { GsdError } from '../errors.ts';
import type { Runtime } from './launch/runtime.ts';
import { Person } from './person.ts';
import type { Session } from './session.ts';

const UNATTENDED = `# How this run works

A program started you, and nobody reads along. Do this one step, and start no later command, whatever a setting says. Your work is checked on disk afterwards. Never push. If you cannot go on without a person, make the last line of your reply \`QUESTION:\` with all that they need in order to answer; you will be started again with the answer.`;

/** What a step works with. */
export class Crew {
  readonly session: Session;
  readonly runtime: Runtime;
  readonly person: Person;
  /** What the user should know when the run ends, although it stopped nothing. */
  readonly remarks: string[] = [];

  constructor(session: Session, runtime: Runtime) {
    this.session = session;
    this.runtime = runtime;
    this.person = new Person(session);
  }

  agentPrompt(name: string, lines: readonly (string | false | undefined)[]): string {
    const { workstream } = this.session.origin;
    const task = [...lines, workstream && `Workstream: ${workstream}`].filter(Boolean).join('\n');
    return `${this.runtime.install().agent(name)}\n\n${UNATTENDED}\n\n# Your task\n\nAgent: ${name}\n${task}`;
  }

  commandPrompt(name: string, args: string): string {
    const { workstream } = this.session.origin;
    const all = workstream && !/--ws\b/.test(args) ? `${args} --ws ${workstream}` : args;
    const text = this.runtime.install().command(name, all.trim());
    if (text === undefined)
      throw new GsdError('prompt_not_found', `The install has no command ${name}. Install again.`);
    return `${UNATTENDED}\n\n# The command ${name}\n\n${text}`;
  }

  taskPrompt(task: string): string {
    return `${UNATTENDED}\n\n# Your task\n\n${task}`;
  }
}
