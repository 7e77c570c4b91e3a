import { join } from 'node:path';
import type { Limits } from '../limits.ts';

// This folder's code runs inside OpenCode, Cline and pi, for the length of one unit.

/** Under the assets folder. */
export const PLUGINS_FILE = 'bin/gsd-unit-plugins.cjs';

/** The path of the unit's pi extension, which each agent's pi has to load too. */
export const GUARD_VARIABLE = 'GSD_UNIT_GUARD';

/** The source of a module whose default export is one of the plugins. */
export const pluginModule = (assets: string, plugin: 'forOpenCode' | 'forCline' | 'forPi', limits: Limits): string =>
  `import { createRequire } from 'node:module';
export default createRequire(import.meta.url)(${JSON.stringify(join(assets, PLUGINS_FILE))}).${plugin}(${JSON.stringify(limits)});
`;
