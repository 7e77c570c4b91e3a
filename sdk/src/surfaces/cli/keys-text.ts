import type { Changed } from '../../run/keys/changes.ts';
import type { Diagnosis } from '../../run/keys/doctor.ts';
import type { ListedKey, Listing } from '../../run/keys/listing.ts';
import type { KeyStatus } from '../../run/keys/probes.ts';
import type { Trial, Verdict } from '../../run/keys/trial.ts';

const STATUSES: Record<KeyStatus, string> = {
  valid: 'valid',
  invalid: 'invalid',
  rate_limited: 'rate-limited',
  server_error: 'server error',
  unreachable: 'unreachable',
};

const STATES: Partial<Record<ListedKey['state'], string>> = {
  overridden: 'overridden by the environment',
  login: 'a login, not used',
  command: 'a command, not run',
  variable: 'a variable, not expanded',
  unknown: 'an unknown shape, not used',
};

function aligned(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(width(column)))
      .join('  ')
      .trimEnd(),
  );
}

const sourceOf = ({ source, entry }: ListedKey | Trial): string => (entry ? `entry ${entry}` : source);

const latency = ({ latency_ms }: Verdict): string => (latency_ms === null ? 'not sent' : `${latency_ms} ms`);

export function listingText({ path, keys, missing, others }: Listing): string {
  const rows = keys.map((key) => {
    const notes = [STATES[key.state] ?? key.state, key.expires && `until ${key.expires.slice(0, 10)}`, key.endpoint];
    return [key.provider, sourceOf(key), key.preview ?? '', notes.filter(Boolean).join(', ')];
  });
  return [
    ...(keys.length ? aligned(rows) : ['No keys. Store one with gsd-sdk keys add <provider>.']),
    '',
    ...(missing.length ? [`No key for: ${missing.join(', ')}`] : []),
    `File: ${path}${others ? ` (with ${others} more for other tools)` : ''}`,
  ].join('\n');
}

export const trialsText = (trials: readonly Trial[]): string =>
  aligned(
    trials.map((each) => [
      each.provider,
      sourceOf(each),
      each.preview,
      STATUSES[each.status],
      latency(each),
      each.detail,
    ]),
  ).join('\n');

export function changedText({ provider, action, preview, dropped, test }: Changed): string {
  const old = dropped.join(', ');
  const outcome = {
    added: `Stored ${preview} for ${provider}. Try it with gsd-sdk keys test ${provider}.`,
    replaced: `Stored ${preview} for ${provider}, in place of ${old}.`,
    rotated: `Stored ${preview} for ${provider}.${old && ` The old key, ${old}, works until you revoke it there.`}`,
    kept: `The old key for ${provider} stays, and the new one is not stored.`,
    removed: `Removed ${old} from ${provider}. That revokes nothing at the provider.`,
  }[action];
  return test ? `New key: ${STATUSES[test.status]}, ${latency(test)}; ${test.detail}\n${outcome}` : outcome;
}

export const diagnosisText = ({ path, findings }: Diagnosis): string =>
  findings.map(({ severity, message, fix }) => `${severity}: ${message}\n  Fix: ${fix}`).join('\n') ||
  `Nothing is wrong with ${path}.`;
