import { isJsonObject, tryJson } from '../../documents/json.ts';
import { CONTROLS, PERMISSIONS, type Permissions } from '../../engine/ledger/entry.ts';
import { GsdError } from '../../errors.ts';
import { anyText, type Fields, type InputOf, misfitOf, oneOf, optional, text } from '../../query/input.ts';
import { RUNTIME_IDS, type RuntimeId } from '../../run/launch/runtime.ts';
import type { AnswerRequest, ChatRun } from './api.ts';

/** What the server was started with. */
export interface RunLimits {
  permissions: Permissions;
  runtime: RuntimeId | undefined;
  workstream: string | undefined;
  graceMs: number;
}

/** The input is one argument, and Windows allows a command line 32,767 characters once it is quoted. */
const MAX_INPUT_CHARACTERS = 16_000;

function parseBody<F extends Fields>(fields: F, body: string): InputOf<F> {
  const value = tryJson(body);
  if (!isJsonObject(value)) throw new GsdError('usage', 'The body must be a JSON object.');
  const misfit = misfitOf(fields, value);
  if (misfit) throw new GsdError(misfit.reason, `In the body, ${misfit.problem}.`);
  return value as InputOf<F>;
}

export const parseAnswer = (body: string): AnswerRequest =>
  parseBody({ id: text("The question's id"), text: text('The answer') }, body);

export function parseRun(body: string, limits: RunLimits): ChatRun['request'] {
  const fields = {
    verb: oneOf(['run', 'auto'], "The runner's command"),
    input: optional(anyText('A command or a task')),
    control: optional(oneOf(CONTROLS, 'How much is asked first')),
    permissions: optional(oneOf(PERMISSIONS, 'What the runtime may do')),
    runtime: optional(oneOf(RUNTIME_IDS, 'The CLI that does the work')),
    ws: optional(text('The workstream')),
  };
  const given = parseBody(fields, body);
  const { verb, control = 'assisted', permissions = limits.permissions } = given;
  const input = given.input?.trim() ? given.input : undefined;
  if (PERMISSIONS.indexOf(permissions) > PERMISSIONS.indexOf(limits.permissions)) {
    throw new GsdError(
      'forbidden',
      `The server allows ${limits.permissions} permissions at most. Restart it with --permissions ${permissions}.`,
    );
  }
  if (verb === 'run' && !input) throw new GsdError('sdk_missing_arg', 'The input is empty. Give a command or a task.');
  if (input?.includes('\0')) throw new GsdError('usage', 'The input cannot hold a NUL character.');
  if (input && input.length > MAX_INPUT_CHARACTERS)
    throw new GsdError('limit_exceeded', 'The input is over 16,000 characters. Put it in a file, and name that.');
  const runtime = given.runtime ?? limits.runtime;
  return { verb, input, control, permissions, runtime, ws: given.ws ?? limits.workstream };
}

/** The input comes after `--`, and the workstream is joined to its flag, so neither can be read as a flag. */
export function runnerArguments(request: ChatRun['request'], { graceMs }: RunLimits): string[] {
  const { verb, input, control, permissions, runtime, ws } = request;
  return [
    ...[verb, '--json-errors', '--output', 'stream-json', '--control', control, '--permissions', permissions],
    ...['--grace', `${graceMs}ms`],
    ...(runtime ? ['--runtime', runtime] : []),
    ...(ws ? [`--ws=${ws}`] : []),
    ...(input ? ['--', input] : []),
  ];
}
