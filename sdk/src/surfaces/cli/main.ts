import { resolve } from 'node:path';
import { printable } from '../../documents/safe-text.ts';
import { GsdError, toGsdError } from '../../errors.ts';
import { installFacts } from '../../project/assets.ts';
import type { Host } from '../../project/host.ts';
import { allQueries, findQuery, runQuery } from '../../query/registry.ts';
import { serveMcp } from '../mcp/start.ts';
import { parseArguments } from './arguments.ts';
import { completionScript } from './completion.ts';
import { splitGlobalFlags, wantsJsonErrors } from './global-flags.ts';
import { overview, ownUsage, queryHelp } from './help.ts';
import { changeInstall } from './install-verbs.ts';
import { mergeDriver } from './merge-driver.ts';
import { asJson, asRaw, formatError, parsePick, pick } from './output.ts';
import { VERBS } from './verbs.ts';

/** The process, as a command line sees it. */
export interface Terminal extends Omit<Host, 'warn'> {
  stdout(text: string): void;
  stderr(text: string): void;
  columns?(): number | undefined;
}

export async function respond(argv: readonly string[], host: Host): Promise<string> {
  const { flags, words, literal } = splitGlobalFlags(argv);
  const [command, ...rest] = words;
  if (flags.version) return `gsd-sdk v${installFacts(host).version}`;
  const here = (): Host => (flags.cwd ? { ...host, cwd: resolve(host.cwd, flags.cwd) } : host);
  if (command === 'merge-driver') return mergeDriver([...rest, ...literal], here(), flags.help);
  if (command === 'update' || command === 'sync-skills')
    return changeInstall(command, [...rest, ...literal], flags, host);
  if (flags.help && (command !== 'query' || !rest.length)) {
    return overview(await allQueries(), ownUsage(VERBS));
  }
  if (command === 'mcp') return serveMcp([...rest, ...literal], flags, host, respond);
  if (command === 'completion') return completionScript(rest, await allQueries());
  if (command !== 'query' || !rest.length) {
    // Only a query's words are repeated: a misspelt `keys` may be followed by a key.
    const isQuery = await findQuery(words).catch(() => undefined);
    const meant = isQuery ? `gsd-sdk query ${words.join(' ')}` : 'gsd-sdk query <name>, or another command';
    throw new GsdError('usage', `Expected ${meant}. List them with gsd-sdk --help.`);
  }

  const { query, rest: own } = await findQuery(rest);
  if (flags.help) return queryHelp(query);
  const input = parseArguments(query, own, literal);
  const steps = flags.pick === undefined ? undefined : parsePick(flags.pick);
  const result = await runQuery(query, input, here(), flags.workstream);
  if (steps) return (flags.raw ? asRaw : asJson)(pick(result, steps));
  if (flags.raw || query.printsText) return asRaw(query.raw ? query.raw(result, input) : result);
  return asJson(result);
}

/** Prints what `answer` returns and gives 0, or prints why it failed and gives 1 with nothing on stdout. */
export async function report(
  argv: readonly string[],
  terminal: Terminal,
  answer: (host: Host) => Promise<string>,
): Promise<number> {
  const warnings = new Set<string>();
  const flush = (): void => {
    for (const warning of warnings) terminal.stderr(`Warning: ${printable(warning)}\n`);
  };
  try {
    const output = await answer({ ...terminal, warn: (message) => warnings.add(message) });
    flush();
    terminal.stdout(output);
    return 0;
  } catch (error) {
    const json = wantsJsonErrors(argv, terminal.env);
    if (!json) flush();
    terminal.stderr(formatError(toGsdError(error), json));
    return 1;
  }
}

/** Undefined when the words name none of the verbs. */
async function runVerb(argv: readonly string[], terminal: Terminal): Promise<number | undefined> {
  const { stdout, stderr } = terminal;
  try {
    const { flags, words, literal } = splitGlobalFlags(argv);
    const [name = '', ...rest] = words;
    if (flags.version || !Object.hasOwn(VERBS, name)) return undefined;
    const warn = (message: string): void => stderr(`Warning: ${printable(message)}\n`);
    const host = { ...terminal, cwd: resolve(terminal.cwd, flags.cwd ?? '.'), warn };
    return await VERBS[name]?.run({ words: rest, literal, flags, host, stdout, stderr, columns: terminal.columns });
  } catch (error) {
    stderr(formatError(toGsdError(error), wantsJsonErrors(argv, terminal.env)));
    return 1;
  }
}

export async function main(argv: readonly string[], terminal: Terminal): Promise<number> {
  const code = argv[0] === 'query' ? undefined : await runVerb(argv, terminal);
  return code ?? report(argv, terminal, async (host) => `${await respond(argv, host)}\n`);
}
