import { cachedInstall } from '../../support/npm-cache.ts';
import { locatePrograms, PINS, type Programs } from './packages.ts';

let ready: Promise<Programs> | undefined;

/** The pinned CLIs, installed on first use. */
export function cachedPrograms(): Promise<Programs> {
  ready ??= cachedInstall({ name: 'runtimes', pins: PINS, locate: locatePrograms });
  return ready;
}
