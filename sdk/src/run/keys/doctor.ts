import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { JsonObject } from '../../documents/json.ts';
import { type Entry, entriesUnder, firstReady, type KeyEntry, keyState } from '../../documents/key-file.ts';
import { isRepeated } from '../../documents/key-file-edit.ts';
import { shellWord } from '../../documents/safe-text.ts';
import { serviceUrl } from '../../engine/service-call.ts';
import { toGsdError } from '../../errors.ts';
import { kindOf, unlessMissing } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { keyStorePath, readKeyStore } from '../../project/key-store.ts';
import { readOutside, userPath } from '../../project/own-folders.ts';
import {
  environmentCredentials,
  namesOf,
  PROVIDER_IDS,
  PROVIDERS,
  type ProviderId,
  setVariables,
} from './providers.ts';
import { FILE_MODE, FOLDER_MODE } from './store.ts';
import { addressOf } from './trial.ts';

const SOON_MS = 7 * 24 * 60 * 60 * 1000;

export interface Finding {
  /** An error is something broken. */
  severity: 'error' | 'warning';
  kind:
    | 'unreadable'
    | 'mode'
    | 'empty'
    | 'malformed'
    | 'expired'
    | 'expiring'
    | 'duplicate'
    | 'conflict'
    | 'endpoint'
    | 'unused';
  provider?: ProviderId;
  message: string;
  fix: string;
}

const found = (severity: Finding['severity'], kind: Finding['kind'], message: string, fix: string): Finding => ({
  severity,
  kind,
  message,
  fix,
});

/** What is used in place of a stored key, and how to be rid of it. */
export function rivalsOf(host: Host, id: ProviderId, key: string): { name: string; fix: string }[] {
  const variables = environmentCredentials(host, id).filter(({ value }) => value !== key);
  const rivals = variables.map(({ name }) => ({ name, fix: `unset ${name}` }));
  const file = userPath(host, 'brave_api_key');
  const inFile = id === 'brave' && kindOf(file) === 'file' ? readOutside(file)?.trim() : undefined;
  return inFile && inFile !== key ? [...rivals, { name: file, fix: `rm ${shellWord(file)}` }] : rivals;
}

/** Windows has no such modes: there, the home folder's own access list applies. */
function modeFindings(path: string): Finding[] {
  if (process.platform === 'win32') return [];
  const check = (place: string, wanted: number, harmful: number): Finding[] => {
    const mode = (unlessMissing(() => statSync(place))?.mode ?? 0) & 0o777;
    if (!(mode & 0o077)) return [];
    const message = `${place} has mode ${mode.toString(8)}, which lets other users in.`;
    const fix = `chmod ${wanted.toString(8)} ${shellWord(place)}`;
    return [found(mode & harmful ? 'error' : 'warning', 'mode', message, fix)];
  };
  return [...check(path, FILE_MODE, 0o066), ...check(dirname(path), FOLDER_MODE, 0o022)];
}

function addressProblem(host: Host, id: ProviderId, entry: KeyEntry, label: string, number: number): Finding[] {
  const address = addressOf(host, id, entry.endpoint);
  const giveOne = `gsd-sdk keys add ${id} --entry ${number} --replace --endpoint <url>`;
  if (!address) return [found('error', 'endpoint', `${label} has no endpoint.`, giveOne)];
  try {
    serviceUrl(address.name, address.value);
    return [];
  } catch (error) {
    const fix = address.value === entry.endpoint ? giveOne : `Correct or unset ${address.name}`;
    return [found('warning', 'endpoint', `${label} cannot be tested. ${toGsdError(error).message}`, fix)];
  }
}

/** `holders` has, for each key, the label of the first entry that holds it ready for use. */
function entryFindings(
  host: Host,
  id: ProviderId,
  entry: Entry,
  number: number,
  holders: Map<string, string>,
): Finding[] {
  const label = `${id} entry ${number}`;
  const [remove = '', rotate = ''] = ['remove', 'rotate'].map((verb) => `gsd-sdk keys ${verb} ${id} --entry ${number}`);
  const left = (entry.expires ?? Number.POSITIVE_INFINITY) - host.now().getTime();
  const date = new Date(entry.expires ?? 0).toISOString().slice(0, 10);
  if (entry.kind === 'login') {
    const message = `${label} is a login that expired on ${date}. gsd-kit never uses logins.`;
    return left > 0
      ? []
      : [found('warning', 'expired', message, 'Start the tool that made it, or sign in there again')];
  }
  if (entry.kind !== 'key') {
    const what = { command: 'a command', variable: "a variable's name", unknown: 'of an unknown shape' }[entry.kind];
    const fix = `Set ${PROVIDERS[id].variables[0]}, or run gsd-sdk keys add ${id}, if it has no other key`;
    return [found('warning', 'unused', `${label} is ${what}, which gsd-kit leaves to other tools.`, fix)];
  }
  const state = keyState(entry, host.now());
  if (state === 'empty') return [found('error', state, `${label} is empty.`, remove)];
  if (state === 'malformed') return [found('error', state, `${label} holds a space or a stray character.`, rotate)];
  if (state === 'expired') return [found('error', state, `${label} expired on ${date}, and is not used.`, rotate)];
  const holder = holders.get(entry.key) ?? label;
  holders.set(entry.key, holder);
  return [
    ...addressProblem(host, id, entry, label, number),
    ...(entry.hasOddExpiry
      ? [
          found(
            'warning',
            'malformed',
            `${label} has an expiry that is no date.`,
            'Write it as YYYY-MM-DD in an editor',
          ),
        ]
      : []),
    ...(left < SOON_MS ? [found('warning', 'expiring', `${label} expires on ${date}.`, rotate)] : []),
    ...(holder === label ? [] : [found('warning', 'duplicate', `${label} is the same key as ${holder}.`, remove)]),
  ];
}

function conflicts(host: Host, id: ProviderId, used: KeyEntry): Finding[] {
  const addresses = setVariables(host, PROVIDERS[id].addressVariables);
  const differs = (address: string): boolean => address.replace(/\/+$/, '') !== used.endpoint?.replace(/\/+$/, '');
  return [
    ...rivalsOf(host, id, used.key).map(({ name, fix }) =>
      found('warning', 'conflict', `${name} differs from the stored key for ${id}, and wins over it.`, fix),
    ),
    ...addresses
      .filter(({ value }) => used.endpoint && differs(value))
      .map(({ name }) =>
        found('warning', 'conflict', `${name} differs from the stored endpoint, and wins over it.`, `unset ${name}`),
      ),
  ];
}

function contentFindings(host: Host, file: JsonObject, text: string): Finding[] {
  const holders = new Map<string, string>();
  return PROVIDER_IDS.flatMap((provider) => {
    const entries = entriesUnder(file, namesOf(provider));
    const used = firstReady(entries, host.now());
    const repeated = namesOf(provider).filter((name) => Object.hasOwn(file, name) && isRepeated(text, name));
    return [
      ...repeated.map((name) =>
        found(
          'error',
          'duplicate',
          `The file has "${name}" twice, and only the last counts.`,
          'Delete one in an editor',
        ),
      ),
      // The last entry first, so that following one fix does not renumber the entry of the next.
      ...entries
        .map((entry, index) => entryFindings(host, provider, entry, index + 1, holders))
        .reverse()
        .flat(),
      ...(used ? conflicts(host, provider, used) : []),
    ].map((finding) => ({ ...finding, provider }));
  });
}

export interface Diagnosis {
  path: string;
  /** Whether nothing is broken. */
  ok: boolean;
  findings: Finding[];
}

/** It changes nothing and calls no provider. */
export function diagnoseKeys(host: Host): Diagnosis {
  const path = keyStorePath(host);
  const findings: Finding[] = [];
  try {
    findings.push(...modeFindings(path));
    findings.push(...contentFindings(host, readKeyStore(host), readOutside(path) ?? ''));
  } catch (error) {
    const { reason, message } = toGsdError(error);
    if (reason === 'unknown') throw error;
    findings.push(found('error', 'unreadable', message, `Mend ${path}, or move it away and add the keys again`));
  }
  return { path, ok: findings.every(({ severity }) => severity !== 'error'), findings };
}
