import {
  checkJsonDepth,
  isJsonObject,
  type Json,
  type JsonObject,
  overlay,
  tryJson,
  valueAt,
} from '../documents/json.ts';
import { syntaxProblem } from '../documents/json-patch.ts';
import { GsdError, inFile } from '../errors.ts';
import type { Project } from './project.ts';
import { OTHER_SPELLINGS, SETTINGS, type Setting, type SettingKey } from './settings.ts';

/** Values that older files use for `depth`. */
const OLD_DEPTHS: Record<string, string> = { quick: 'coarse', comprehensive: 'fine' };

export function parseConfig(path: string, text: string): JsonObject {
  inFile(path, () => checkJsonDepth(text));
  const value = tryJson(text);
  if (isJsonObject(value)) return value;
  const problem = syntaxProblem(text, false) ?? 'it holds a character that JSON forbids';
  throw new GsdError('config_parse_failed', `${path} is not valid JSON (${problem}). Fix it; it has not been changed.`);
}

/** A stored value as its setting takes it, such as `"true"` for true. Undefined when it does not fit. */
export function settingReading(setting: Setting, stored: Json): Json | undefined {
  const readings =
    typeof stored === 'string' ? [stored, tryJson(stored), OLD_DEPTHS[stored], stored.toLowerCase()] : [stored];
  return readings.find((reading) => reading !== undefined && setting.accepts(reading));
}

/** The project's settings: the workstream's config.json over the root's, key by key. */
export class Config {
  /** What the files hold, with no defaults. */
  readonly stored: JsonObject;
  readonly exists: boolean;
  private readonly layers: { path: string; values: JsonObject }[];
  private readonly project: Project;

  constructor(project: Project) {
    this.project = project;
    this.layers = [...new Set([project.scoped('config.json'), project.shared('config.json')])].flatMap((path) => {
      const text = project.read(path);
      return text === undefined ? [] : [{ path, values: parseConfig(path, text) }];
    });
    this.exists = this.layers.length > 0;
    this.stored = this.layers.reduceRight<JsonObject>((merged, { values }) => overlay(merged, values), {});
  }

  /** A setting, or its default. A stored value of the wrong type gets a warning and the default. */
  get<K extends SettingKey>(key: K): (typeof SETTINGS)[K]['fallback'];
  get(key: SettingKey): Json {
    const setting: Setting = SETTINGS[key];
    for (const { path, values } of this.layers) {
      const stored = valueAt(values, key.split('.')) ?? valueAt(values, (OTHER_SPELLINGS[key] ?? key).split('.'));
      if (stored === undefined || stored === null) continue;
      const value = settingReading(setting, stored);
      if (value !== undefined) return value;
      const shown = JSON.stringify(maskSecrets(key, stored));
      this.project.host.warn(
        `${path}: ${key} should be ${setting.expects}, not ${shown}. Using ${JSON.stringify(setting.fallback)}.`,
      );
      break;
    }
    return setting.fallback;
  }

  /** The stored value under a key with a part of the user's choosing, such as `model_overrides.<agent>`. */
  at(...path: string[]): Json | undefined {
    return valueAt(this.stored, path);
  }
}

export const loadConfig = (project: Project): Config => project.once('config', () => new Config(project));

const SECRET_KEY = /(?:^|\.)(?:brave_search|firecrawl|exa_search)$|(?:api_?key|token|secret|password)$/i;

/** Hides all but the end of an API key, at any depth. Every config value passes through this on its way out. */
export function maskSecrets(key: string, value: Json): Json {
  if (typeof value === 'string')
    return SECRET_KEY.test(key) ? `****${value.length >= 8 ? value.slice(-4) : ''}` : value;
  if (Array.isArray(value)) return value.map((item) => maskSecrets(key, item));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, maskSecrets(name, item)]));
}
