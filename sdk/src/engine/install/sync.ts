import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compareVersions, isVersion } from '../../documents/versions.ts';
import { GsdError } from '../../errors.ts';
import { installFacts } from '../../project/assets.ts';
import { kindOf, readBytes, realPath, replaceFile } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { type InstallPlace, MANIFEST, readInstallRecord } from '../../project/install-record.ts';
import { runInstallStep } from '../../project/installer-process.ts';
import { unusedName } from '../../project/journal.ts';
import { PATCHES, SETTLED } from '../../project/local-patches.ts';
import { filesUnder, namesIn, whileLocked } from '../../project/own-folders.ts';
import { type RuntimePlaces, rootOf } from '../../project/runtime-places.ts';
import { didYouMean } from '../nearest.ts';
import { typedCommand } from '../typed-command.ts';
import { checkForUpdate } from '../update-check.ts';
import { changedFiles } from './checks.ts';
import { assetsOf, type Install, installAt, installerTarget, ownInstall, verbCall } from './place.ts';
import { releaseOf } from './update.ts';

// GSD's commands are compiled for one runtime and would not work in another, so the installer makes them anew there.
// Only the user's own gsd-* skills are copied.

export interface SyncRequest {
  from?: string;
  to?: string[];
}

export interface SyncTarget {
  runtime: string;
  root: string;
  /** What becomes of GSD's own commands. An install that is `ahead` is not taken back to an older version. */
  commands: 'install' | 'reinstall' | 'same' | 'ahead';
  /** The user's own skills that differ there. One is `taken` if a command of that name exists in another form. */
  skills: { name: string; action: 'add' | 'replace' | 'taken' }[];
}

export interface SyncPlan {
  from: string;
  release: string;
  profile: string;
  targets: SyncTarget[];
  /** How many of GSD's files the user has edited for `from`. Those edits stay there. */
  edited_files: number;
  /** Why the plan cannot be carried out. */
  blocked?: string;
  /** Carries it out. Unset if it is blocked, or there is nothing to do. */
  command?: string;
}

function placesOf(host: Host, runtime: string): RuntimePlaces {
  const { runtimes } = installFacts(host);
  const places = Object.hasOwn(runtimes, runtime) ? runtimes[runtime] : undefined;
  if (places) return places;
  const ids = Object.keys(runtimes);
  throw new GsdError(
    'usage',
    `There is no runtime "${runtime}".${didYouMean(runtime, ids)} Choose from ${ids.join(', ')}.`,
  );
}

/** A runtime's folder in the same scope as this copy. */
function placeBeside(host: Host, { runtime: own, scope, root }: InstallPlace, runtime: string): InstallPlace {
  const places = placesOf(host, runtime);
  const usual = scope === 'local' ? join(dirname(root), places.localRoot) : rootOf(places, host);
  return { runtime, scope, root: runtime === own ? root : usual };
}

const holdsOurs = (files: Iterable<string>, skill: string): boolean =>
  [...files].some((path) => path.startsWith(`skills/${skill}/`) || path === `commands/${skill}.md`);

const ownSkills = ({ root, record }: Install): string[] =>
  namesIn(join(root, 'skills')).filter(
    (name) =>
      name.startsWith('gsd-') &&
      !holdsOurs(record.files.keys(), name) &&
      kindOf(join(root, 'skills', name, 'SKILL.md')),
  );

const differingFiles = (from: string, to: string, skill: string): string[] =>
  filesUnder(from, `skills/${skill}`).filter(
    (path) =>
      !path.includes('/.git/') &&
      kindOf(join(from, path)) === 'file' &&
      !readBytes(join(to, path))?.equals(readFileSync(join(from, path))),
  );

function planTarget(host: Host, from: Install, place: InstallPlace): SyncTarget {
  const { runtime, root } = place;
  const record = readInstallRecord(root);
  const isSame =
    record && releaseOf({ ...place, record }) === releaseOf(from) && profileOf({ record }) === profileOf(from);
  const isAhead = record && compareVersions(record.version, from.record.version) > 0;
  const skills = ownSkills(from).flatMap((name): SyncTarget['skills'] => {
    if (!differingFiles(from.root, root, name).length) return [];
    const command = placesOf(host, runtime).command.replace('{name}', name);
    const isTaken =
      holdsOurs(record?.files.keys() ?? [], name) || (!command.startsWith('skills/') && kindOf(join(root, command)));
    return [{ name, action: isTaken ? 'taken' : kindOf(join(root, 'skills', name)) ? 'replace' : 'add' }];
  });
  return { runtime, root, commands: !record ? 'install' : isSame ? 'same' : isAhead ? 'ahead' : 'reinstall', skills };
}

const profileOf = ({ record }: Pick<Install, 'record'>): string => record.profile ?? 'full';

const needsInstaller = ({ commands }: SyncTarget): boolean => commands === 'install' || commands === 'reinstall';

/** The installer that gives the release which `from` has, or why there is none. */
async function installerFor(host: Host, from: Install): Promise<string[] | string> {
  const {
    status,
    installed,
    latest = '',
    reason,
    installer,
  } = await checkForUpdate({ ...host, assets: assetsOf(from) });
  if (!installer) return `The installer is needed, and cannot be reached. ${reason}`;
  return status === 'newer' || (isVersion(latest) && compareVersions(latest, installed) !== 0)
    ? `The source now has ${latest}, and ${from.runtime} has ${releaseOf(from)}. Run ${typedCommand(host, 'update')} there first.`
    : installer;
}

async function prepare(
  host: Host,
  request: SyncRequest,
): Promise<{ from: Install; plan: SyncPlan; installer: string[] }> {
  const own = ownInstall(host);
  const from = installAt(placeBeside(host, own, request.from ?? own.runtime));
  const named = [...new Set((request.to ?? []).flatMap((each) => each.split(',')).filter(Boolean))];
  if (named.includes(from.runtime))
    throw new GsdError('usage', `${from.runtime} is the runtime to copy from. Name another with --to.`);
  const installed = (): string[] =>
    Object.keys(installFacts(host).runtimes).filter(
      (id) => id !== from.runtime && readInstallRecord(placeBeside(host, own, id).root)?.runtime === id,
    );
  const ids = new Set((named.length ? named : ['all']).flatMap((id) => (id === 'all' ? installed() : id)));
  const targets = [...ids].map((id) => planTarget(host, from, placeBeside(host, own, id)));
  const installer = targets.some(needsInstaller) ? await installerFor(host, from) : [];
  const blocked = typeof installer === 'string' ? installer : undefined;
  const hasWork = targets.some(
    (target) => needsInstaller(target) || target.skills.some(({ action }) => action !== 'taken'),
  );
  const plan = {
    from: from.runtime,
    release: releaseOf(from),
    profile: profileOf(from),
    targets,
    edited_files: changedFiles(from.root, from.record).edited.length,
    blocked,
    command:
      hasWork && !blocked
        ? verbCall(own, ['sync-skills', '--from', from.runtime, '--to', [...ids].join(',')])
        : undefined,
  };
  return { from, plan, installer: typeof installer === 'string' ? [] : installer };
}

export const planSync = async (host: Host, request: SyncRequest): Promise<SyncPlan> =>
  (await prepare(host, request)).plan;

/** Copies the files that differ, and deletes none. Returns where it kept those that it replaced. */
function copySkill(from: string, to: string, skill: string): string[] {
  const write = (path: string, source: string): void => {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, readFileSync(source), statSync(source).mode);
  };
  return differingFiles(from, to, skill).flatMap((path) => {
    const place = realPath(join(to, path));
    const kept = kindOf(place) ? [unusedName(join(to, PATCHES, SETTLED, path))] : [];
    for (const copy of kept) write(copy, place);
    write(place, join(from, path));
    return kept;
  });
}

/** Carries out the plan, one runtime after another, and says what it did. Running it again finishes one that was cut short. */
export async function runSync(host: Host, request: SyncRequest): Promise<string> {
  const { from, plan, installer } = await prepare(host, request);
  if (plan.blocked) throw new GsdError('installer_failed', `${plan.blocked} Nothing was changed.`);
  const lines: string[] = [];
  for (const target of plan.targets) {
    const place = { runtime: target.runtime, root: target.root, scope: from.scope };
    const { flags, cwd } = installerTarget(place, host);
    if (needsInstaller(target))
      lines.push(runInstallStep(host, cwd, [...installer, ...flags, `--profile=${plan.profile}`]));
    whileLocked(host, join(place.root, MANIFEST), () => {
      for (const { name, action } of planTarget(host, from, place).skills) {
        if (action === 'taken')
          lines.push(`${place.runtime} has a command named ${name} already, so that was not copied.`);
        else {
          const kept = copySkill(from.root, place.root, name);
          lines.push(`Copied ${name} to ${place.runtime}.`, ...kept.map((path) => `  What it replaced is in ${path}.`));
        }
      }
    });
  }
  return lines.join('\n') || 'There is nothing to sync.';
}
