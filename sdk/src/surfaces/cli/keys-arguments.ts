import { didYouMean } from '../../engine/nearest.ts';
import { serviceUrl } from '../../engine/service-call.ts';
import { GsdError } from '../../errors.ts';
import { kindOf } from '../../project/disk.ts';
import { findProvider, PROVIDER_IDS, type ProviderId } from '../../run/keys/providers.ts';
import { DEFAULT_TIMEOUT_MS } from '../../run/keys/trial.ts';
import { readFlag } from './arguments.ts';
import { columns } from './help.ts';
import type { VerbCall } from './verbs.ts';

// Any word may be a key that was given by mistake, so no message here repeats one.

const FLAGS = {
  '--expires': ['<YYYY-MM-DD>', 'The last day, in UTC, on which the key is used'],
  '--endpoint': ['<url>', 'The base URL, for azure and custom'],
  '--replace': ['', 'Write over a stored key, untested'],
  '--entry': ['<n>', "Which of a provider's entries, as list numbers them"],
  '--all': ['', 'Every key of the provider'],
  '--timeout': ['<seconds>', `How long to wait for a provider; ${DEFAULT_TIMEOUT_MS / 1000} by default`],
  '--output': ['text|json', 'The form of the result'],
  '--json': ['', 'The same as --output json'],
} as const;
type Flag = keyof typeof FLAGS;

const ACTIONS = {
  list: { takes: '[provider]', flags: [], about: 'Show previews of the keys in the file and the environment' },
  add: { takes: '<provider>', flags: ['--expires', '--endpoint', '--replace', '--entry'], about: 'Store a key' },
  remove: { takes: '<provider>', flags: ['--entry', '--all'], about: 'Delete a stored key' },
  test: { takes: '[provider]', flags: ['--timeout'], about: 'Try each key; exit 1 unless all are valid' },
  rotate: {
    takes: '<provider>',
    flags: ['--expires', '--endpoint', '--entry', '--timeout'],
    about: 'Try a new key, and store it if it is valid; else exit 1',
  },
  doctor: { takes: '', flags: [], about: 'Check the file and the environment; exit 1 if something is broken' },
} satisfies Record<string, { takes: string; flags: Flag[]; about: string }>;
type Action = keyof typeof ACTIONS;

const isAction = (word: string): word is Action => Object.hasOwn(ACTIONS, word);

export interface KeysRequest {
  action: Action;
  provider: ProviderId | undefined;
  json: boolean;
  replace: boolean;
  all: boolean;
  entry: number | undefined;
  expires: number | undefined;
  endpoint: string | undefined;
  timeoutMs: number;
}

export function keysHelp(): string {
  const actions = Object.entries(ACTIONS);
  const flagRows = Object.entries(FLAGS).map(([name, [value, about]]): [string, string] => {
    const takers = actions.filter(([, { flags }]) => flags.some((flag) => flag === name)).map(([action]) => action);
    return [`${name} ${value}`, takers.length ? `${about} (${takers.join(', ')})` : about];
  });
  return [
    'Usage: gsd-sdk keys <action> [provider] [flags]',
    'Keeps API keys in ~/.gsd/agent/auth.json. A key is typed at a masked prompt or piped in, and is never an argument.',
    columns(actions.map(([name, { takes, about }]) => [`${name} ${takes}`, about])),
    `Flags:\n${columns(flagRows)}`,
    `Providers: ${PROVIDER_IDS.join(', ')}`,
  ].join('\n\n');
}

const refusal = (problem: string): GsdError =>
  new GsdError(
    'usage',
    `${problem} A key is never an argument: type it at the prompt, or pipe it in. If you gave one, it may be in your shell's history, so replace it. See gsd-sdk keys --help.`,
  );

function split(words: readonly string[]): { bare: string[]; given: Map<string, string> } {
  const bare: string[] = [];
  const given = new Map<string, string>();
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    const flag = readFlag(word);
    if (!flag) {
      bare.push(word);
      continue;
    }
    const [name, [placeholder] = []] = Object.entries(FLAGS).find(([known]) => known === flag.name) ?? [];
    if (!name) throw refusal(`One of the flags is unknown.${didYouMean(flag.name, Object.keys(FLAGS))}`);
    if (given.has(name)) throw refusal(`${name} is given twice.`);
    if (!placeholder && flag.value !== undefined) throw refusal(`${name} takes no value.`);
    given.set(name, placeholder ? (flag.value ?? queue.shift() ?? '') : '');
  }
  return { bare, given };
}

function endOfDay(typed: string, now: Date): number | undefined {
  const end = new Date(`${typed}T23:59:59.999Z`);
  // A day that the month lacks, such as 30 February, would roll over into the next.
  return end > now && end.toISOString().slice(0, 10) === typed ? end.getTime() : undefined;
}

export function parseKeysCall({ words, literal, flags, host }: VerbCall): KeysRequest {
  const { bare, given } = split(words);
  const [action = '', named, ...extra] = [...bare, ...literal];
  if (!action) throw new GsdError('usage', `Expected gsd-sdk keys ${Object.keys(ACTIONS).join('|')}.`);
  if (!isAction(action))
    throw refusal(`Expected one of ${Object.keys(ACTIONS).join(', ')}.${didYouMean(action, Object.keys(ACTIONS))}`);
  const { takes, flags: own } = ACTIONS[action];
  if (extra.length || (named !== undefined && !takes)) throw refusal(`keys ${action} was given a word too many.`);
  const provider = findProvider(named?.toLowerCase() ?? '');
  if (named !== undefined && !provider)
    throw refusal(`The provider is none of ${PROVIDER_IDS.join(', ')}.${didYouMean(named, PROVIDER_IDS)}`);
  const stray = [...given.keys()].find((name) => ![...own, '--output', '--json'].includes(name));
  if (stray) throw refusal(`keys ${action} takes no ${stray}.`);
  if (flags.raw || flags.pick || flags.workstream) throw refusal('--raw, --pick and --ws are for queries.');
  if (flags.cwd && kindOf(host.cwd) !== 'directory') throw refusal('--cwd names no folder.');
  if (given.has('--all') && given.has('--entry')) throw refusal('Give --entry or --all, not both.');

  const value = <T>(name: Flag, expected: string, read: (typed: string) => T | undefined): T | undefined => {
    const typed = given.get(name);
    const result = typed === undefined ? undefined : read(typed);
    if (typed !== undefined && result === undefined) throw refusal(`${name} must be ${expected}.`);
    return result;
  };
  const endpoint = given.get('--endpoint');
  const seconds = value('--timeout', 'a number of seconds, up to 300', (typed) =>
    Number(typed) > 0 && Number(typed) <= 300 ? Number(typed) : undefined,
  );
  const output = value('--output', 'text or json', (typed) => ['text', 'json'].find((form) => form === typed));
  return {
    action,
    provider,
    json: given.has('--json') || output === 'json',
    replace: given.has('--replace'),
    all: given.has('--all'),
    entry: value('--entry', 'a number from 1', (typed) => (/^[1-9]\d{0,3}$/.test(typed) ? Number(typed) : undefined)),
    expires: value('--expires', 'today or a later date, as YYYY-MM-DD', (typed) => endOfDay(typed, host.now())),
    endpoint: endpoint === undefined ? undefined : serviceUrl('--endpoint', endpoint).href.replace(/\/$/, ''),
    timeoutMs: seconds ? Math.ceil(seconds * 1000) : DEFAULT_TIMEOUT_MS,
  };
}
