// The entry point of every npm script. It installs and builds what the task needs, so a fresh clone just works.
// It is plain JavaScript because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const [task = '', ...args] = process.argv.slice(2);

/** Set-up writes to stderr, so that `npm start -s -- --json` prints only JSON. */
const QUIET = { stdio: ['ignore', 2, 2] };

/**
 * @param {string} program
 * @param {string[]} argv
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function run(program, argv, options) {
  const { status, error } = spawnSync(program, argv, { cwd: root, stdio: 'inherit', ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** @type {(argv: string[], options?: object) => void} */
const tsx = (argv, options) => run(process.execPath, ['--import', 'tsx', ...argv], options);

/** @type {(folder: string) => { version: string, devDependencies: Record<string, string> }} */
const packageIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function installDependencies() {
  const upToDate = Object.entries(packageIn(root).devDependencies).every(([name, version]) => {
    const folder = join(root, 'node_modules', name);
    return existsSync(join(folder, 'package.json')) && packageIn(folder).version === version;
  });
  if (upToDate) return;
  // The npm that started us passes its own settings down, such as --dry-run and --global.
  const flags = [
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--dry-run=false',
    '--global=false',
    '--prefix=.',
  ];
  run('npm', ['ci', ...flags], { ...QUIET, shell: process.platform === 'win32' });
}

/** Suites that need more than the checkout, by their folder under tests/. */
const APART = ['runtimes', 'browser', 'corpus', 'compat'];

/** @type {(suite?: string) => string[]} */
const testFiles = (suite) =>
  readdirSync(join(root, 'tests'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts') && APART.find((folder) => file.startsWith(folder)) === suite)
    .map((file) => join('tests', file));

/** Runs the files that the arguments name, else the whole suite. @type {(suite: string | undefined, argv: string[], options?: object) => void} */
function test(suite, argv, options) {
  const flags = argv.filter((arg) => arg.startsWith('-'));
  const named = argv.filter((arg) => !arg.startsWith('-'));
  // Node would leave one core idle, which on two is half the machine.
  const runner = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
  tsx([...runner, ...flags, ...(named.length ? named : testFiles(suite))], options);
}

const typedIn = process.env.INIT_CWD ?? process.cwd();

/** Runs a suite on the folder that the first argument names. @type {(suite: string) => void} */
function testOnProjects(suite) {
  const [folder, ...rest] = args;
  if (folder && existsSync(resolve(typedIn, folder))) {
    test(suite, rest, { env: { ...process.env, GSD_CORPUS: resolve(typedIn, folder) } });
    return;
  }
  console.error(`Name a folder of projects: npm run test:${suite} -- <folder>`);
  process.exitCode = 1;
}

/** @type {Record<string, () => void>} */
const tasks = {
  build() {},
  start() {
    // Ctrl-C is the installer's to handle, and its exit code is ours.
    process.on('SIGINT', () => undefined);
    run(process.execPath, [join(root, 'dist/bin/install.cjs'), ...args], {
      cwd: typedIn,
    });
  },
  test: () => test(undefined, args),
  'test:runtimes': () => test('runtimes', args),
  'test:browser': () => test('browser', args),
  'test:corpus': () => testOnProjects('corpus'),
  'test:compat': () => testOnProjects('compat'),
  'test:fuzz': () => tsx(['tests/fuzz/main.ts', ...args]),
  bench: () => tsx(['bench/main.ts', ...args]),
  docs: () => tsx(['scripts/docs.ts', ...args]),
};

if (!Object.hasOwn(tasks, task))
  throw new Error(`Unknown task "${task}". Use one of: ${Object.keys(tasks).join(', ')}.`);
installDependencies();
tsx(['scripts/build.ts'], QUIET);
tasks[task]();
