import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isJsonObject, tryJson } from '../../documents/json.ts';
import { toGsdError } from '../../errors.ts';
import { realPath } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { keyEnvironment, keyRedactor } from '../keys/environment.ts';
import type { Adapter, Launch, Unit } from './adapters/adapter.ts';
import type { Limits } from './limits.ts';
import type { UnitRequest, UnitResult } from './runtime.ts';
import { runSupervised } from './supervised.ts';
import { Tally } from './tally.ts';

/** All that the units of one run have in common. */
export interface Setup {
  adapter: Adapter;
  /** The words that start the CLI. */
  program: string[];
  /** With the environment that units inherit. */
  host: Host;
  limits: Limits;
}

function furnish(folder: string, { files = {}, links = {} }: Pick<Launch, 'files' | 'links'>): void {
  const place = (path: string): string => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };
  for (const [path, text] of Object.entries(files)) writeFileSync(place(path), text, { mode: 0o600 });
  for (const [path, target] of Object.entries(links)) symlinkSync(target, place(path), 'junction');
}

export async function runUnit({ adapter, program, host, limits }: Setup, request: UnitRequest): Promise<UnitResult> {
  const { cwd, model, signal, onActivity, onSpending } = request;
  const ending = new AbortController();
  const stop = (): void => ending.abort();
  const tally = new Tally({ onActivity, onSpending, stop, redact: keyRedactor(host), now: () => host.now() });
  if (signal.aborted) return tally.result({ stopped: true, failure: undefined, stderr: '' }, adapter.name);

  const folder = realPath(mkdtempSync(join(host.env.TMPDIR || tmpdir(), 'gsd-unit-')));
  signal.addEventListener('abort', stop);
  try {
    const unit: Unit = { ...request, host, limits, folder };
    const { args, env, input = request.prompt, ...contents } = adapter.launch(unit);
    furnish(folder, { ...contents, files: { ...contents.files, input } });
    const keys = keyEnvironment(host, adapter.providers(model, host));
    const read = adapter.reader(tally);
    const exit = await runSupervised(
      // OpenCode takes its folder from PWD.
      { argv: [...program, ...args], cwd, env: { ...host.env, ...keys, ...env, PWD: cwd }, folder },
      {
        assets: host.assets,
        input: join(folder, 'input'),
        signal: ending.signal,
        onLine(line) {
          const event = tryJson(line);
          if (isJsonObject(event)) read(event);
        },
      },
    );
    try {
      adapter.afterwards?.(host, tally);
    } catch (error) {
      host.warn(
        `${adapter.name}'s log could not be read, so this unit's usage may be too low. ${toGsdError(error).message}`,
      );
    }
    return tally.result(exit, adapter.name);
  } finally {
    signal.removeEventListener('abort', stop);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
