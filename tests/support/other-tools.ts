import { dirname, join } from 'node:path';
import { cachedInstall, NODE_PACKAGE } from './npm-cache.ts';

// The tools that gsd-kit replaces, each with a Node that it accepts. They are only ever run, as black boxes.

const nodeIn = (install: string): string => join(install, 'node_modules', NODE_PACKAGE, 'bin', 'node');

/** get-shit-done-cc 1.42.3 and Node 22. */
export const getShitDone = () =>
  cachedInstall({
    name: 'get-shit-done-cc',
    pins: { 'get-shit-done-cc': '1.42.3', [NODE_PACKAGE]: '22.24.0' },
    locate: (install) => ({
      node: nodeIn(install),
      installer: join(install, 'node_modules/get-shit-done-cc/bin/install.js'),
      sdk: join(install, 'node_modules/get-shit-done-cc/bin/gsd-sdk.js'),
      tools: join(install, 'node_modules/get-shit-done-cc/get-shit-done/bin/gsd-tools.cjs'),
    }),
  });

/** @opengsd/gsd-core 1.14.0 and Node 24. */
export const gsdCore = () =>
  cachedInstall({
    name: 'gsd-core',
    pins: { '@opengsd/gsd-core': '1.14.0', [NODE_PACKAGE]: '24.24.0' },
    locate: (install) => ({
      node: nodeIn(install),
      installer: join(install, 'node_modules/@opengsd/gsd-core/bin/install.js'),
      tools: join(install, 'node_modules/@opengsd/gsd-core/gsd-core/bin/gsd-tools.cjs'),
    }),
  });

export interface Command {
  program: string;
  args: string[];
  /** The whole environment. */
  env: Record<string, string>;
}

/** How to run `node <argv>` with no network, and no environment but a scratch home. It needs Linux's namespaces. */
export function offline(node: string, argv: readonly string[], home: string): Command {
  if (process.platform !== 'linux') throw new Error('Other tools are run with no network, which needs Linux.');
  return {
    program: 'unshare',
    args: ['--map-root-user', '--net', node, ...argv],
    env: {
      HOME: home,
      TMPDIR: home,
      PATH: [dirname(node), '/usr/bin', '/bin', join(home, '.local/bin')].join(':'),
      GIT_CONFIG_NOSYSTEM: '1',
    },
  };
}
