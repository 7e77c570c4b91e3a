import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { larder, STATE } from '../support/fixtures.ts';
import { project } from '../support/project.ts';
import { codeReachedBy } from '../support/reach.ts';

// The MCP server's read tool trusts `writes` and `usesNetwork`. So this looks at all the code behind each query.

const HARMLESS = `readFileSync readdirSync readlinkSync realpathSync statSync lstatSync existsSync accessSync
  readSync fstatSync closeSync createReadStream`.split(/\s+/);
const OPENING_TO_READ = /\bopenSync\d*\(\w+,"r"\)/g;
const LOOKING =
  `--version cat-file check-attr check-ignore diff diff-tree for-each-ref log ls-files ls-tree merge-base rev-list
  rev-parse show status`.split(/\s+/);
/** Commands that change something when they are given other words. */
const LOOKING_AS = ['branch --show-current', 'config --get', 'remote', 'symbolic-ref --quiet', 'worktree list'];
const PROGRAMS = ['spawn("git"', 'spawnSync(gh'];

const captures = (code, pattern) => [...new Set([...code.matchAll(pattern)].map(([, found]) => found))].sort();

function effectsIn(code) {
  const gitWords = captures(code, /\b(?:git|tryGit|askGit|gitLine)\d*\([^[;]{0,50}\[("[^"]+"(?:,"[^"]+")?)/g);
  return {
    files: captures(code.replace(OPENING_TO_READ, ''), /\b([a-zA-Z]+Sync|create[A-Za-z]+Stream)\d*\(/g).filter(
      (name) => name in fs && !HARMLESS.includes(name),
    ),
    git: gitWords
      .map((words) => JSON.parse(`[${words}]`))
      .filter((words) => !LOOKING.includes(words[0]) && !LOOKING_AS.includes(words.join(' ')))
      .map(([command]) => command),
    programs: captures(code, /\b((?:spawn|spawnSync|execFile)\d*\([^,]+)/g).filter(
      (call) => !PROGRAMS.includes(call.replace(/\d/g, '')),
    ),
    network: captures(code, /\b(fetch\(|ls-remote)/g),
  };
}

const effectsOf = async (isChosen) => effectsIn(await codeReachedBy(isChosen));

/** These share the doctor's checks, whose findings carry their remedies. They are run instead. */
const DIAGNOSING = ['validate.consistency', 'check.integrity', 'view.overview'];

test('a query that declares no effect has no code that writes, changes a repository or uses the network', async () => {
  const effects = await effectsOf(
    ({ name, writes, usesNetwork }) => !writes && !usesNetwork && !DIAGNOSING.includes(name),
  );
  assert.deepEqual(effects, { files: [], git: [], programs: [], network: [] });
});

test('a query that declares only the network has no code that writes', async () => {
  const { files, git, network } = await effectsOf(({ writes, usesNetwork }) => !writes && usesNetwork);
  assert.deepEqual({ files, git }, { files: [], git: [] });
  assert.ok(network.includes('fetch('));
});

test("a reader of the doctor's checks applies none of their remedies", async () => {
  const box = project(larder({ '.planning/STATE.md': STATE.replace(/total_plans: \d+/, 'total_plans: 99') })).initGit();
  const before = box.snapshot();
  for (const name of DIAGNOSING) await box.query(name);
  assert.deepEqual(box.snapshot(), before);
  await box.query('doctor', '--fix');
  assert.notEqual(box.read('.planning/STATE.md'), before['.planning/STATE.md']);
  assert.deepEqual((await effectsOf(({ name }) => DIAGNOSING.includes(name))).network, []);
});

test('the same look finds what a writer does', async () => {
  assert.ok((await effectsOf(({ name }) => name === 'state.patch')).files.includes('renameSync'));
  assert.ok((await effectsOf(({ name }) => name === 'milestone.tag')).git.includes('tag'));
});
