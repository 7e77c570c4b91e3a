import { GsdError } from '../../errors.ts';
import type { Query } from '../../query/define.ts';
import { checkInput, type Fields, type InputOf } from '../../query/input.ts';
import { parseArguments } from './arguments.ts';
import { verbHelp } from './help.ts';
import type { VerbCall } from './verbs.ts';

type Declaration<E extends Fields> = Pick<Query<string, E>, 'name' | 'summary' | 'input' | 'positional'>;

/** A verb's words, read as a query's are. For `--help` it prints the help, and gives undefined. */
export function verbInput<E extends Fields>(call: VerbCall, declared: Declaration<E>): InputOf<E> | undefined {
  const verb = { ...declared, run: () => undefined };
  if (call.flags.help) {
    call.stdout(`${verbHelp(verb)}\n`);
    return undefined;
  }
  if (call.flags.raw || call.flags.pick) throw new GsdError('usage', `${verb.name}: --raw and --pick are for queries.`);
  try {
    return checkInput(verb, parseArguments(verb, call.words, call.literal)) as InputOf<E>;
  } catch (error) {
    if (!(error instanceof GsdError)) throw error;
    throw new GsdError(error.reason, error.message.replace('See gsd-sdk query ', 'See gsd-sdk '));
  }
}
