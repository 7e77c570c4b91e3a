import { secretsIn } from '../../documents/key-file.ts';
import { GsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import { keyStorePath, storedKey } from '../../project/key-store.ts';
import { readOutside } from '../../project/own-folders.ts';
import { environmentCredentials, findProvider, namesOf, PROVIDER_IDS, PROVIDERS, setVariables } from './providers.ts';

/** Anything shorter is a stand-in such as `x`, and hiding it would only garble the text. */
export const SHORTEST_KEY = 4;
/** Anything shorter may be part of an ordinary word, so it is hidden only where it stands alone. */
const SHORTEST_DISTINCT = 8;

/**
 * The stored keys of these providers, as variables to add to a child's environment. A provider that the environment
 * already has a credential for is left out, and so is an expired key.
 */
export function keyEnvironment(host: Host, providerIds: readonly string[]): Record<string, string> {
  const variables: Record<string, string> = {};
  const warnings = new Set<string>();
  const quiet = { ...host, warn: (message: string) => void warnings.add(message) };
  for (const id of providerIds.flatMap((each) => findProvider(each) ?? [])) {
    const entry = environmentCredentials(host, id).length ? undefined : storedKey(quiet, namesOf(id));
    if (!entry) continue;
    const { variables: names, addressVariables, address } = PROVIDERS[id];
    for (const name of names) variables[name] = entry.key;
    if (address || !entry.endpoint || setVariables(host, addressVariables).length) continue;
    for (const name of addressVariables) variables[name] = entry.endpoint;
  }
  for (const warning of warnings) host.warn(warning);
  return variables;
}

function storedSecrets(host: Host): string[] {
  try {
    return secretsIn(readOutside(keyStorePath(host)) ?? '');
  } catch (error) {
    // No key is taken from a file that cannot be opened, so none of it can turn up.
    if (error instanceof GsdError || (error instanceof Error && 'syscall' in error)) return [];
    throw error;
  }
}

/** A secret as it is, inside a JSON string, and inside a URL. */
function spellings(secret: string): string[] {
  const inUrl = new URLSearchParams({ s: secret }).toString().slice('s='.length);
  return [secret, JSON.stringify(secret).slice(1, -1), inUrl];
}

function patternOf(secret: string): string {
  const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return secret.length < SHORTEST_DISTINCT ? `(?<![A-Za-z\\d])${literal}(?![A-Za-z\\d])` : literal;
}

/**
 * Hides every stored key and login, and the value of every provider's variable, as they are now. Give it whole texts:
 * a key that is cut in two is not found.
 */
export function keyRedactor(host: Host): (text: string) => string {
  const inEnvironment = PROVIDER_IDS.flatMap((id) => environmentCredentials(host, id)).map(({ value }) => value);
  const secrets = [...storedSecrets(host), ...inEnvironment].filter(({ length }) => length >= SHORTEST_KEY);
  if (!secrets.length) return (text) => text;
  // The longest first, or a key that starts with another would keep its end.
  const forms = [...new Set(secrets.flatMap(spellings))].sort((a, b) => b.length - a.length);
  const pattern = new RegExp(forms.map(patternOf).join('|'), 'g');
  return (text) => text.replace(pattern, '[REDACTED]');
}
