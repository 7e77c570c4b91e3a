import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { blocks } from '../../engine/gates/verdict.ts';
import type { HookRun } from '../../engine/git/wave-hooks.ts';
import { GsdError } from '../../errors.ts';
import { loadConfig } from '../../project/config.ts';
import { commitHooks, taskCommit } from '../../query/families/commit.ts';
import type { Crew } from '../crew.ts';
import { type Gate, gateOf, omitted } from '../gates.ts';
import { runSupervised } from '../launch/supervised.ts';
import type { Session } from '../session.ts';

// The project's own checks, which the runner makes itself because a model's word that they pass is only a claim.

const OUTPUT_CHARACTERS = 3_000;
const LONGEST_MINUTES = 30;

function shellCall(command: string, folder: string): string[] {
  if (process.platform !== 'win32') return ['/bin/sh', '-c', command];
  // cmd does not read arguments the way that Node quotes them.
  writeFileSync(join(folder, 'check.cmd'), `@${command}\r\n`);
  return ['cmd.exe', '/d', '/c', join(folder, 'check.cmd')];
}

async function commandGate({ origin, brakes }: Session, name: string, command: string): Promise<Gate> {
  const { host, root } = origin;
  const folder = mkdtempSync(join(host.env.TMPDIR || tmpdir(), 'gsd-check-'));
  const input = join(folder, 'input');
  writeFileSync(input, '');
  let output = '';
  const { stopped, failure, stderr } = await runSupervised(
    { argv: shellCall(command, folder), cwd: root, env: { CI: 'true', ...host.env }, folder },
    {
      assets: host.assets,
      input,
      signal: AbortSignal.any([brakes.cutting, AbortSignal.timeout(LONGEST_MINUTES * 60_000)]),
      onLine(line) {
        output = `${output}${line}\n`.slice(-OUTPUT_CHARACTERS);
      },
    },
  );
  if (brakes.cutting.aborted) brakes.check();
  const ending = stopped ? `ran for over ${LONGEST_MINUTES} minutes` : failure;
  return gateOf(name, [ending && `\`${command}\` ${ending}:\n${output}${stderr.slice(-OUTPUT_CHARACTERS)}`]);
}

/** The commands are those of the run's start, so that a unit cannot give the runner one. */
export async function projectGates({ session, runtime, remarks }: Crew): Promise<Gate[]> {
  const config = loadConfig(session.origin);
  const [build, test] = [config.get('workflow.build_command'), config.get('workflow.test_command')];
  const unset = 'workflow.test_command is not set';
  const reason = runtime.sandboxed ? `they would run the model's code outside ${runtime.id}'s sandbox` : !test && unset;
  if (reason) remarks.push(`The runner did not run the tests itself: ${reason}.`);
  if (runtime.sandboxed && reason) return [omitted('tests', reason)];
  const built = build ? [await commandGate(session, 'build', build)] : [];
  if (built.some(blocks)) return built;
  return [...built, test ? await commandGate(session, 'tests', test) : omitted('tests', unset)];
}

/** Commits in worktrees skip the pre-commit hook, which then runs once over the wave. */
export async function hookGate(session: Session, plans: string[]): Promise<Gate> {
  const run = async (): Promise<HookRun> => {
    const result = await session.query(commitHooks, { plans });
    if (result.modified.length)
      await session.query(taskCommit, { message: `style(${plans.at(-1)}): apply the hooks`, paths: result.modified });
    return result;
  };
  try {
    const first = await run();
    const { verdict, reason, output } = !first.passed && first.modified.length ? await run() : first;
    return { name: 'hooks', verdict, reason, message: `The pre-commit hook refuses the wave:\n${output}` };
  } catch (error) {
    if (error instanceof GsdError && error.reason === 'not_found') return omitted('hooks', error.message);
    throw error;
  }
}
