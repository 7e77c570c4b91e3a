import { rmSync } from 'node:fs';
import { borrowSettings } from './borrowed-settings.ts';
import { cachedPrograms } from './cache.ts';
import { claude } from './drivers/claude.ts';
import { cline } from './drivers/cline.ts';
import { codex } from './drivers/codex.ts';
import { copilot } from './drivers/copilot.ts';
import type { Driver, Input, Visit } from './drivers/driver.ts';
import { gemini } from './drivers/gemini.ts';
import { kilo, opencode } from './drivers/opencode.ts';
import { pi } from './drivers/pi.ts';
import { qwen } from './drivers/qwen.ts';
import { baseEnvironment } from './environment.ts';
import { enclose, type Output } from './isolation.ts';
import { play, type Script } from './model.ts';
import { type CapturedRequest, createModelServer } from './model-server.ts';
import { makeScratchFolder } from './scratch.ts';
import { Switchboard } from './switchboard.ts';

export const DRIVERS = { claude, codex, gemini, opencode, cline, kilo, qwen, copilot, pi } satisfies Record<
  string,
  Driver
>;

export type Runtime = keyof typeof DRIVERS;
export const RUNTIMES = Object.keys(DRIVERS) as Runtime[];

/** Whether the CLI has agents before anything is installed. pi gets them from our extension. */
export const hasOwnAgents = (runtime: Runtime): boolean => runtime !== 'pi';

export type DriveOptions = Input & {
  home: string;
  project: string;
  env?: Record<string, string>;
  /** More flags for the CLI, such as Gemini CLI's `--approval-mode yolo`. */
  flags?: string[];
  /** Whether the user has trusted the project, in the CLIs that ask. The default is true. */
  trusted?: boolean;
  /** Takes the place of the typed input. */
  visit?: Visit;
  timeoutMs?: number;
  /** How many tokens of context the model says that it has used. */
  tokens?: number;
};

export interface Run extends Output {
  requests: CapturedRequest[];
  /** The CLI's complaints about the command, agent and rule files that it loaded. */
  rejections: string[];
}

/** The CLI ended, or was stopped, before the script did. */
export class UnfinishedRun extends Error {
  readonly run: Run;

  constructor(cause: string, run: Run) {
    const report = [
      cause,
      ...run.rejections,
      `stderr: ${run.stderr.slice(-3000)}`,
      `stdout: ${run.stdout.slice(-3000)}`,
    ];
    super(report.join('\n'));
    this.name = 'UnfinishedRun';
    this.run = run;
  }
}

/**
 * Types one command or prompt into a real CLI while `script` plays its model.
 * Resolves only if the script ran to its end. Otherwise it rejects with what the script threw, or an UnfinishedRun.
 */
export async function drive(runtime: Runtime, options: DriveOptions, script: Script): Promise<Run> {
  const { home, project, env = {}, flags = [], trusted = true, timeoutMs = 180_000 } = options;
  const driver: Driver = DRIVERS[runtime];
  const programs = await cachedPrograms();

  const stop = new AbortController();
  const fail = (error: unknown): void => stop.abort(error);
  const switchboard = new Switchboard();
  const { server, requests } = createModelServer({
    protocol: driver.protocol,
    answer: async (turn, request) => ({ ...(await switchboard.answer(turn, request)), tokens: options.tokens }),
    onError: fail,
  });

  let finished = false;
  switchboard
    .open('the first request')
    .then(async (conversation) => {
      conversation.end(await play(script, conversation, driver, switchboard));
      finished = true;
    })
    .catch(fail);

  const work = makeScratchFolder('gsd-kit-run-');
  const timedOut = Symbol('timed out');
  const timer = setTimeout(fail, timeoutMs, timedOut);
  let restoreSettings: (() => void) | undefined;
  try {
    const enclosure = await enclose(server, work, programs.node);
    const setting = {
      programs,
      url: enclosure.url,
      home,
      project,
      work,
      env,
      flags,
      trusted,
      input: options,
      visit: options.visit,
    };
    const { settings, ...launch } = driver.launch(setting);
    restoreSettings = settings && borrowSettings(settings);
    const variables = { ...baseEnvironment(home, project, work, programs), ...launch.env, ...env };
    const output = await enclosure.run({ ...launch, env: variables }, project, stop.signal);
    if (stop.signal.aborted && stop.signal.reason !== timedOut) throw stop.signal.reason;

    const run: Run = { ...output, requests, rejections: [...new Set(driver.rejections(output, setting))] };
    if (finished && !stop.signal.aborted) return run;
    const ending = stop.signal.aborted ? `was stopped after ${timeoutMs} ms` : `exited with ${output.exitCode}`;
    throw new UnfinishedRun(
      `${runtime} ${ending}. Still awaited: ${switchboard.outstanding.join('; ') || 'nothing'}`,
      run,
    );
  } finally {
    clearTimeout(timer);
    restoreSettings?.();
    server.close().closeAllConnections();
    rmSync(work, { recursive: true, force: true, maxRetries: 3 });
  }
}
