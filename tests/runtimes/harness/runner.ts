import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '../../../sdk/src/documents/safe-text.ts';
import { RUNTIME_IDS, type RuntimeId } from '../../../sdk/src/run/launch/runtime.ts';
import { borrowSettings, borrowToml } from './borrowed-settings.ts';
import { cachedPrograms } from './cache.ts';
import { DRIVERS, type Run, UnfinishedRun } from './drive.ts';
import { baseEnvironment } from './environment.ts';
import { enclose } from './isolation.ts';
import { play, type Script } from './model.ts';
import { ApiFailure, createModelServer } from './model-server.ts';
import { USER_SETUPS } from './runner-setups.ts';
import { makeScratchFolder, writeFiles } from './scratch.ts';
import { Switchboard } from './switchboard.ts';

export interface RunnerOptions {
  home: string;
  project: string;
  /** What to run in the project, such as `['node', '<install>/bin/gsd-sdk.cjs', 'auto']`. */
  argv: string[];
  /** An undefined value takes a variable away. */
  env?: Record<string, string | undefined>;
  stdin?: string;
  /** Whether the user has trusted the project, in the CLIs that ask. The default is true. */
  trusted?: boolean;
  timeoutMs?: number;
  /** The input tokens that each reply reports. Its output is always 1 token. */
  tokens?: number;
}

/** Puts one CLI on PATH, and hides any other that this machine has in the system's folders. */
function offerOnly(runtime: RuntimeId, program: string[], bin: string): void {
  const strangers = RUNTIME_IDS.filter((id) => ['/usr/bin', '/bin'].some((folder) => existsSync(join(folder, id))));
  writeFiles(bin, {
    ...Object.fromEntries(strangers.map((id) => [id, '#!/bin/sh\nexit 127\n'])),
    [runtime]: `#!/bin/sh\nexec ${program.map(shellWord).join(' ')} "$@"\n`,
  });
}

/**
 * Runs a program that starts a real CLI by itself, as often as it likes. `script` plays every conversation that no
 * `spawn` or `meet` is waiting for, several at once if need be. If it throws an ApiFailure, the pending request is
 * answered with that; a CLI that then tries a first request again starts the script again.
 * Resolves when the program has ended. Rejects with anything else that a script threw, or at the time limit.
 */
export async function driveRunner(runtime: RuntimeId, options: RunnerOptions, script: Script): Promise<Run> {
  const { home, project, argv, stdin, trusted = true, timeoutMs = 300_000, tokens } = options;
  const driver = DRIVERS[runtime];
  const programs = await cachedPrograms();

  const stop = new AbortController();
  const fail = (error: unknown): void => stop.abort(error);
  const switchboard: Switchboard = new Switchboard((conversation) => {
    play(script, conversation, driver, switchboard)
      .then(conversation.end, (error) => (error instanceof ApiFailure ? conversation.fail(error) : fail(error)))
      .catch(fail);
  });
  const { server, requests } = createModelServer({
    protocol: driver.protocol,
    answer: async (turn, request) => ({ ...(await switchboard.answer(turn, request)), tokens }),
    onError: fail,
  });

  const work = makeScratchFolder('gsd-kit-run-');
  const timedOut = Symbol('timed out');
  const timer = setTimeout(fail, timeoutMs, timedOut);
  const restorers: (() => void)[] = [];
  try {
    const { url, run } = await enclose(server, work, programs.node);
    const base = baseEnvironment(home, project, work, programs);
    const typed = { env: {}, flags: [], input: { prompt: '' }, visit: undefined };
    const setup = USER_SETUPS[runtime]({ programs, url, home, project, work, trusted, ...typed });
    offerOnly(runtime, setup.program, join(work, 'bin'));
    restorers.push(...setup.settings.map(borrowSettings), ...(setup.toml ? [borrowToml(setup.toml)] : []));
    const variables = Object.entries({ ...base, ...setup.env, ...options.env });
    const env = Object.fromEntries(variables.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])));

    const output: Run = { ...(await run({ argv, env, stdin }, project, stop.signal)), requests, rejections: [] };
    if (!stop.signal.aborted) return output;
    if (stop.signal.reason !== timedOut) throw stop.signal.reason;
    const awaited = switchboard.outstanding.join('; ') || 'nothing';
    throw new UnfinishedRun(`${argv.join(' ')} was stopped after ${timeoutMs} ms. Still awaited: ${awaited}`, output);
  } finally {
    clearTimeout(timer);
    for (const restore of restorers) restore();
    server.close().closeAllConnections();
    rmSync(work, { recursive: true, force: true, maxRetries: 3 });
  }
}
