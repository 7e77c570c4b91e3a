import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isJsonObject, tryJson } from '../../documents/json.ts';
import { realPath } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { keyEnvironment, keyRedactor } from '../keys/environment.ts';
import type { Adapter, Unit } from './adapters/adapter.ts';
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

export async function runUnit({ adapter, program, host, limits }: Setup, request: UnitRequest): Promise<UnitResult> {
  const { cwd, model, signal, onActivity, onSpending } = request;
  const tally = new Tally({ onActivity, onSpending, redact: keyRedactor(host), now: () => host.now() });
  if (signal.aborted) return tally.result({ stopped: true, failure: undefined, stderr: '' }, adapter.name);

  const folder = realPath(mkdtempSync(join(host.env.TMPDIR || tmpdir(), 'gsd-unit-')));
  let leave: (() => void) | undefined;
  try {
    const unit: Unit = { ...request, host, limits, folder };
    const { args, env, files, input = request.prompt } = adapter.launch(unit);
    for (const [name, text] of Object.entries({ ...files, input }))
      writeFileSync(join(folder, name), text, { mode: 0o600 });
    const keys = keyEnvironment(host, adapter.providers(model, host));
    const read = adapter.reader(tally);
    leave = adapter.attend?.(unit, tally);
    const exit = await runSupervised(
      // OpenCode takes its folder from PWD.
      { argv: [...program, ...args], cwd, env: { ...host.env, ...keys, ...env, PWD: cwd }, folder },
      {
        assets: host.assets,
        input: join(folder, 'input'),
        signal,
        onLine(line) {
          const event = tryJson(line);
          if (isJsonObject(event)) read(event);
        },
      },
    );
    return tally.result(exit, adapter.name);
  } finally {
    leave?.();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
