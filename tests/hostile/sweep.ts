import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { allQueries } from '../../sdk/src/query/registry.ts';
import { larder, PHASE_DIR, plan } from '../support/fixtures.ts';
import { SDK } from '../support/processes.ts';
import { DIST, sandbox } from '../support/sandbox.ts';

/** For one query. It is long, so that only a hang meets it, however busy the machine. */
const TIME_CAP_MS = 30_000;
const MEMORY_CAP = '--max-old-space-size=192';

export const PLAN = `${PHASE_DIR}/02-01-PLAN.md`;
export const SUMMARY = `${PHASE_DIR}/02-01-SUMMARY.md`;
export const CONFIG = '.planning/config.json';

export const FILES = larder({
  [PLAN]: plan({ action: 'Follow D-01 and D-02.' }),
  [SUMMARY]: '---\nphase: 02-sharing\nplan: 01\n---\n\n# Summary\n\n**Links work**\n',
  [`${PHASE_DIR}/02-VERIFICATION.md`]: '---\nstatus: passed\n---\n\n# Verification\n',
  [`${PHASE_DIR}/02-UAT.md`]:
    '---\nstatus: testing\n---\n\n## Tests\n\n### 1. Open\nexpected: It opens\nresult: pending\n',
  '.planning/threads/links.md': '---\nstatus: open\n---\n\n# Thread: Links\n',
  '.planning/todos/pending/links.md': '---\ntitle: Links\narea: general\n---\n',
  '.planning/debug/links.md': '---\nstatus: investigating\n---\n\n## Current Focus\n\nnext_action: look\n',
  'src/part-01.js': 'export {};\n',
});

/** A fitting value for each field, by its name. Any other text field gets a word. */
const VALUES = {
  ...{ phase: '2', after: '2', phaseDir: PHASE_DIR, subject: '2', target: 'SHARE-01', version: 'v1.0', slug: 'links' },
  ...{ plan: PLAN, plans: [PLAN], file: PLAN, path: PLAN, paths: [PLAN], ids: ['SHARE-01'], hashes: ['HEAD'] },
  ...{ key: 'model_profile', field: 'status', value: 'quality', data: { status: 'done' }, agent: 'gsd-planner' },
  ...{ changes: ['model_profile=quality'], milestone: 'v2.0', workflow: 'plan-phase', olderThan: '30d' },
};

/** What a query needs beyond its required fields, to get as far as the files. */
const MORE = {
  'state.add-blocker': { text: 'No keys' },
  'state.add-decision': { summary: 'Use links' },
  'state.patch': { data: { Status: 'Paused' } },
  'state.record-metric': { plan: '01' },
  'thread.create': { text: 'Tokens' },
  'todo.add': { text: 'Tokens' },
  'note.add': { text: 'Tokens' },
  'seed.plant': { text: 'Tokens' },
  'quick.start': { text: 'Tokens' },
  'debug.note': { next: 'Read the log' },
  'todo.complete': { file: 'links.md' },
  'todo.close': { file: 'links.md' },
  'view.trace': { subject: 'requirement:SHARE-01' },
  'phase.edit': { goal: 'Another goal' },
  'phase.remove': { phase: '3' },
  'summary-extract': { file: SUMMARY },
  'verify-summary': { file: SUMMARY },
  'decisions.parse': { file: `${PHASE_DIR}/02-CONTEXT.md` },
  'uat.record': { file: `${PHASE_DIR}/02-UAT.md` },
  'uat.render-checkpoint': { file: `${PHASE_DIR}/02-UAT.md` },
  'verify.artifacts': { plan: PLAN },
  'verify.key-links': { plan: PLAN },
  'milestone.start': { version: 'v2.0' },
  'branch.start': { quick: '260304-abc', slug: 'links' },
  'workspace.create': { repos: ['.'] },
  commit: { message: 'Save' },
  doctor: { fix: true },
  'validate.health': { repair: true },
};

export function valueFor(key, { kind, options }, word = VALUES[key] ?? 'links') {
  if (options) return options[0];
  if (kind === 'number') return 1;
  return kind === 'list' ? [word].flat() : word;
}

/** Every query that stays on this machine, with an input for the project above. */
export async function everyCall() {
  return (await allQueries())
    .filter((query) => !query.usesNetwork)
    .map(({ name, input: fields, writes }) => {
      const required = Object.entries(fields).filter(([, field]) => field.required);
      const input = Object.fromEntries(required.map(([key, field]) => [key, valueFor(key, field)]));
      return { name, fields, writes, input: { ...input, ...MORE[name] } };
    });
}

/** A PATH with git alone, so that no query finds a runtime of this machine's. */
function gitOnly(folder) {
  if (process.platform === 'win32') return process.env.PATH;
  const programs = process.env.PATH.split(delimiter).map((each) => join(each, 'git'));
  mkdirSync(folder);
  symlinkSync(programs.find(existsSync), join(folder, 'git'));
  return folder;
}

const MOUNTS = {
  small: 'mount -t tmpfs -o size=1m tmpfs "$0"',
  'read-only': 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"',
};

export function canMount() {
  try {
    execFileSync('unshare', ['-rm', 'sh', '-c', MOUNTS.small, sandbox().root], { stdio: 'ignore' });
    return true;
  } catch {
    return false;
  }
}

/** A project in a repository, with ways to run the built SDK on it under the caps. */
export function capped(files = FILES) {
  const box = sandbox(files).initGit();
  rmSync(join(box.root, '.git/hooks'), { recursive: true, force: true });
  const side = sandbox().root;
  const pristine = join(side, 'pristine');
  cpSync(box.outer, pristine, { recursive: true });
  const PATH = gitOnly(join(side, 'bin'));

  function start(args, disk, cwd) {
    const node = [process.execPath, MEMORY_CAP, ...args];
    const [program, ...words] = disk
      ? ['unshare', '-rm', 'sh', '-c', `${MOUNTS[disk]} && exec env PATH='${PATH}' "$@"`, box.outer, ...node]
      : node;
    const child = spawn(program, words, { cwd, env: { ...box.env, ...(disk ? {} : { PATH }) } });
    const cap = setTimeout(() => child.kill('SIGKILL'), TIME_CAP_MS);
    const output = { lines: [], stderr: '' };
    createInterface(child.stdout).on('line', (line) => {
      cap.refresh();
      output.lines.push(line);
    });
    child.stderr.on('data', (text) => {
      output.stderr += text;
    });
    return new Promise((resolve, reject) =>
      child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
    ).finally(() => clearTimeout(cap));
  }

  return {
    ...box,

    /** Each call with its outcome. With `disk`, the project is on a mount of that kind which only this run sees. */
    async sweep(calls, disk) {
      const job = join(side, 'job.json');
      const { outer, root, home } = box;
      writeFileSync(job, JSON.stringify({ library: join(DIST, 'sdk.cjs'), outer, root, home, pristine, disk, calls }));
      const { code, lines, stderr } = await start([join(import.meta.dirname, 'sweeper.cjs'), job], disk, side);
      const last = calls[lines.length];
      assert.equal(code, 0, `${last?.name} on ${last?.spoilt?.path} crashed or met a cap. ${stderr.slice(0, 2000)}`);
      return calls.map((call, index) => ({ ...call, ...JSON.parse(lines[index]) }));
    },

    /** Asserts that `gsd-sdk query` refuses, for this reason and naming this, and changes nothing. */
    async refuses(reason, named, words, disk) {
      const before = box.snapshot();
      const { code, lines, stderr } = await start(
        [SDK, '--json-errors', '--cwd', box.root, 'query', ...words],
        disk,
        side,
      );
      assert.deepEqual({ code, lines }, { code: 1, lines: [] }, `${words.join(' ')}: ${stderr}`);
      assert.equal(faultIn({ ...JSON.parse(stderr), changed: [] }, reason, named), undefined);
      assert.deepEqual(box.snapshot(), before);
    },
  };
}

/** What keeps a failure from being a clear refusal: the reason, the name, a next step, and nothing changed. */
export function faultIn({ reason, message, changed }, wanted, named) {
  if (![wanted].flat().includes(reason)) return `failed with ${reason}: ${message.slice(0, 300)}`;
  if (!message.includes(named)) return `did not name ${named}: ${message}`;
  if (!/[.:;] .*\w+ \w+.*\.$/s.test(message)) return `gave no next step: ${message}`;
  return changed.length ? `failed, and changed ${changed}` : undefined;
}

/** Asserts that `judge` finds no fault in any outcome, and lists all that it finds. */
export function assertEach(outcomes, judge) {
  const faults = outcomes.flatMap((outcome) => {
    const fault = judge(outcome);
    return fault ? [`${outcome.name} ${outcome.spoilt?.path ?? JSON.stringify(outcome.input)} ${fault}`] : [];
  });
  assert.ok(!faults.length, faults.join('\n'));
}
