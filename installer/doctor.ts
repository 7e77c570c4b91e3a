import { join } from 'node:path';
import { printable } from '../sdk/src/documents/safe-text.ts';
import { compareVersions } from '../sdk/src/documents/versions.ts';
import { type HealthStatus, statusOf } from '../sdk/src/engine/health/finding.ts';
import { checkInstall, forInstaller, type InstallFinding } from '../sdk/src/engine/install/checks.ts';
import { kindOf } from '../sdk/src/project/disk.ts';
import { type InstallPlace, JOURNAL, MANIFEST, readInstallRecord } from '../sdk/src/project/install-record.ts';
import { probe } from '../sdk/src/project/source-probes.ts';
import { InstallError } from './errors.ts';
import { OWN_FOLDER, sdkInvocation } from './launcher.ts';
import type { Options } from './options.ts';
import { findPredecessor } from './predecessor/find.ts';
import { queryLauncher } from './query-launcher.ts';
import { RUNTIMES } from './runtimes/index.ts';
import type { Machine } from './runtimes/runtime.ts';
import { resolveTargets, type Target } from './target.ts';

interface Examined extends InstallPlace {
  name: string;
  version: string | undefined;
  status: HealthStatus;
  findings: InstallFinding[];
}

const holdsGsd = (target: Target): boolean =>
  [MANIFEST, JOURNAL, `${OWN_FOLDER}/install.json`].some((name) => kindOf(join(target.root, name))) ||
  !!findPredecessor(target);

/** The installs among what the flags name. A runtime that is named and has none is examined too, to say so. */
function targetsOf({ runtimes, scope, configDir }: Options, machine: Machine): Target[] {
  if (configDir && runtimes.length !== 1)
    throw new InstallError('usage', '--config-dir is the folder of one runtime. Name that runtime, and no other.');
  const isNamed = runtimes.length > 0 && runtimes.length < RUNTIMES.length;
  const targets = (isNamed ? runtimes : RUNTIMES).flatMap((runtime) => {
    const places = (scope ? [scope] : (['global', 'local'] as const)).flatMap((each) => {
      try {
        return resolveTargets([runtime], each, configDir, machine);
      } catch (error) {
        // Such as the home folder, for a local install.
        if (error instanceof InstallError && !(isNamed && (scope || each === 'global'))) return [];
        throw error;
      }
    });
    const found = places.filter(holdsGsd);
    return found.length || !isNamed ? found : places.slice(0, 1);
  });
  if (targets.length) return targets;
  throw new InstallError(
    'not_installed',
    'No install was found in your home or in this folder. Run the installer, or name a runtime and its --config-dir.',
  );
}

/** Makes a call as the prompts make it, which proves the launcher, the Node that it finds and the SDK's code. */
async function sdkFindings(
  { runtime, scope, root }: Target,
  place: InstallPlace,
  machine: Machine,
): Promise<InstallFinding[]> {
  const launcher = queryLauncher({ runtime, scope, root }, machine);
  const { sdkWords } = launcher ?? sdkInvocation(scope, root, runtime.localRoot, machine);
  const [program = '', ...words] = launcher && machine.platform === 'win32' ? ['node', ...sdkWords] : sdkWords;
  const problem = await probe({ ...machine, env: { ...machine.env, GSD_NO_CACHE_WRITE: '1' } }, machine.cwd, program, [
    ...words,
    'query',
    'generate-slug',
    'Is It Up',
    '--raw',
  ]).then(
    (answer) => (answer === 'is-it-up' ? undefined : `it printed ${JSON.stringify(answer.slice(0, 80))}`),
    (error: unknown) => (error instanceof Error ? error.message : String(error)),
  );
  return problem
    ? [
        forInstaller(
          place,
          'error',
          'sdk_silent',
          `The SDK does not answer: ${problem}`,
          `Check that \`node --version\` gives 20.12 or later, and undo any edit in ${OWN_FOLDER}/bin`,
        ),
      ]
    : [];
}

/** With one of these, there is no record to go by. */
const UNRECORDED = ['install_interrupted', 'manifest_invalid', 'not_installed', 'wrong_runtime'];

/** With one of these, a call would fail for a cause that is already named, or would run code that is not ours. */
const UNCALLABLE = ['file_damaged', 'file_converted', 'node_unreachable'];

async function examine(target: Target, machine: Machine, ownVersion: string): Promise<Examined> {
  const { runtime, scope, root } = target;
  const place = { runtime: runtime.id, scope, root };
  const findings = checkInstall(place, machine.env);
  const has = (codes: string[]): boolean => findings.some(({ code }) => codes.includes(code));
  const version = has(UNRECORDED) ? undefined : readInstallRecord(root)?.version;
  const lacksCode = findings.some(
    ({ code, paths }) => code === 'file_missing' && paths?.some((path) => /^[^/]+\/(?:bin|lib)\//.test(path)),
  );
  if (version && !has(UNCALLABLE) && !lacksCode) findings.push(...(await sdkFindings(target, place, machine)));

  const old = findPredecessor(target);
  if (old)
    findings.push(
      forInstaller(place, 'warning', 'predecessor_present', `get-shit-done-cc ${old.version} is installed here`),
    );
  if (version && compareVersions(ownVersion, version) > 0)
    findings.push(forInstaller(place, 'info', 'install_outdated', `This installer has version ${ownVersion}`));
  const typed = findings.map((finding) => ({
    ...finding,
    fix: finding.fix.replace(' /gsd-', () => ` ${runtime.sigil}gsd-`),
  }));
  return { ...place, name: runtime.name, version, status: statusOf(findings), findings: typed };
}

const describe = ({ name, scope, root, version, status, findings }: Examined): string =>
  [
    `${name}, ${scope}${version ? `, ${version}` : ''} in ${root}: ${status}`,
    ...findings.map(({ severity, code, message, fix }) => `  ${severity} ${code}: ${message}\n    Fix: ${fix}`),
  ].join('\n');

/** `--doctor`. It changes nothing, and its code is 1 if an install is broken. */
export async function doctor(
  options: Options,
  machine: Machine,
  version: string,
): Promise<{ output: string; code: number }> {
  const targets = await Promise.all(targetsOf(options, machine).map((target) => examine(target, machine, version)));
  const status = statusOf(targets.flatMap(({ findings }) => findings));
  const ok = status !== 'broken';
  const output = options.json
    ? JSON.stringify({ ok, action: 'doctor', status, version, targets }, null, 2)
    : printable(targets.map(describe).join('\n\n'));
  return { output: `${output}\n`, code: ok ? 0 : 1 };
}
