import { PERMISSIONS, type Permissions } from '../../engine/ledger/entry.ts';
import { CALL_VARIABLE } from '../../engine/sdk-call.ts';
import { GsdError } from '../../errors.ts';
import { installFacts } from '../../project/assets.ts';
import { loadConfig } from '../../project/config.ts';
import type { Host } from '../../project/host.ts';
import type { Project } from '../../project/project.ts';
import type { Adapter } from './adapters/adapter.ts';
import { ADAPTERS } from './adapters/index.ts';
import { absoluteCall, installsFor, openInstall } from './install.ts';
import { limitsOf } from './limits.ts';
import { type Machine, onPath, startWords } from './program.ts';
import { RUNTIME_IDS, type Runtime, type RuntimeChoice, type RuntimeId } from './runtime.ts';
import { runUnit, type Setup } from './unit.ts';

const thisMachine = (): Machine => ({ platform: process.platform, uid: process.getuid?.() });

/** The runtimes whose CLI is on PATH. */
export const runtimesOnPath = (host: Host, machine = thisMachine()): RuntimeId[] =>
  RUNTIME_IDS.filter((id) => onPath(id, host, machine));

function defaultRuntime(project: Project, machine: Machine): RuntimeId {
  const named = [installFacts(project.host).runtime, loadConfig(project).get('runtime')]
    .map((name) => RUNTIME_IDS.find((id) => id === name))
    .find(Boolean);
  const found = named ? [named] : runtimesOnPath(project.host, machine);
  if (found[0] && found.length === 1) return found[0];
  if (found.length) throw new GsdError('usage', `PATH has ${found.join(', ')}. Choose one with --runtime.`);
  throw new GsdError('runtime_unavailable', `None of ${RUNTIME_IDS.join(', ')} is on PATH. Install one, and log in.`);
}

function requireEnforceable(adapter: Adapter, permissions: Permissions, host: Host, machine: Machine): void {
  const obstacle = adapter.obstacle?.(permissions, host, machine);
  if (!obstacle) return;
  const others = PERMISSIONS.filter((other) => !adapter.obstacle?.(other, host, machine));
  if (!others.length) throw new GsdError('runtime_unavailable', `${adapter.name} cannot run a unit: ${obstacle}.`);
  throw new GsdError(
    'permissions_unenforceable',
    `${adapter.name} cannot run as "${permissions}" here: ${obstacle}. Choose another runtime, or one of these with --permissions: ${others.join(', ')}.`,
  );
}

/** The runner may have been started by any runtime's shell tool, or by a unit of another run. */
function withoutSessions(env: Host['env']): Host['env'] {
  const names = new Set([CALL_VARIABLE, ...Object.values(ADAPTERS).flatMap((each) => each.sessionVariables)]);
  return Object.fromEntries(Object.entries(env).filter(([name]) => !names.has(name)));
}

export function openRuntime(project: Project, choice: RuntimeChoice, machine = thisMachine()): Runtime {
  const id = choice.id ?? defaultRuntime(project, machine);
  const adapter = ADAPTERS[id];
  const path = onPath(id, project.host, machine);
  if (!path)
    throw new GsdError(
      'runtime_unavailable',
      `${id} is not on PATH. Install ${adapter.name} (npm install -g ${adapter.npmPackage}), or choose another with --runtime.`,
    );
  requireEnforceable(adapter, choice.permissions, project.host, machine);

  const installs = installsFor(project, id);
  const [place] = installs;
  const call = place?.scope === 'local' ? { [CALL_VARIABLE]: absoluteCall(place, machine) } : {};
  const setup: Setup = {
    adapter,
    program: startWords(path, project.host, machine),
    host: { ...project.host, env: { ...withoutSessions(project.host.env), ...call } },
    limits: limitsOf(project, choice.permissions, installs, machine),
  };
  return {
    id,
    reportsCost: adapter.reportsCost,
    sandboxed: adapter.sandboxedUnder?.includes(choice.permissions) ?? false,
    install() {
      if (place) return openInstall(project, place, machine);
      throw new GsdError(
        'runtime_unavailable',
        `GSD is not installed for ${adapter.name}, in this project or for you. Run the installer with --${id}.`,
      );
    },
    commandLine: (model) => [
      ...setup.program,
      ...adapter.launch({ ...setup, prompt: '', cwd: project.root, model, folder: '<unit>' }).args,
    ],
    run: (request) => runUnit(setup, request),
  };
}
