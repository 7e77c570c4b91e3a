import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { RUNTIME_IDS } from '../../sdk/src/run/launch/runtime.ts';
import { project } from '../support/project.ts';
import { assertEnded, failedGates, ofType } from '../support/runner.ts';
import { phaseFile, planText, setUpLarder, team } from '../support/scripted-team.ts';
import { ApiFailure } from './harness/model-server.ts';
import { driveRunner } from './harness/runner.ts';
import { installed } from './installed.ts';

/** The two-phase project with the packed product installed, and a way to call that copy's `auto`. */
async function larder(t, runtime, scope, workflow) {
  const source = await setUpLarder(project(), workflow);
  const files = source
    .git('ls-files')
    .split('\n')
    .map((path) => [path, source.read(path)]);
  const scratch = installed(t, [`--${runtime}`, `--${scope}`], Object.fromEntries(files));
  const folder = scope === 'local' ? scratch.project : scratch.home;
  const [sdk] = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('bin/gsd-sdk.cjs'));
  async function auto(play, flags = [], options = {}) {
    const argv = ['node', join(folder, sdk), 'auto', '--control', 'autonomous', '--output', 'stream-json', ...flags];
    const { exitCode, stdout, stderr } = await driveRunner(
      runtime,
      { ...scratch, argv, timeoutMs: 900_000, ...options },
      play,
    );
    const events = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
    return { code: exitCode, stderr, events, end: events.at(-1) };
  }
  return { ...scratch, auto };
}

/** Its first plan for phase 2 leaves out a decision. */
const forgetful = ({ phase, turn, put, asUsual }) =>
  phase === '2' && turn === 1
    ? put(phaseFile('2', '01-PLAN'), planText('2', '01', { action: 'Build it.' }))
    : asUsual();

const FEWER_UNITS = { plan_check: false, code_review: false };

for (const [index, runtime] of RUNTIME_IDS.entries()) {
  const scope = index % 2 ? 'local' : 'global';
  test(`${runtime}, ${scope}: auto takes two phases from roadmap to verified, past a failed gate`, async (t) => {
    const box = await larder(t, runtime, scope, runtime === 'claude' ? { research: true } : FEWER_UNITS);
    const play = team({ planner: forgetful });
    const run = await box.auto(play, [], { tokens: 1000 });
    assertEnded(run, 'done', /Completed phases 1, 2/);
    assert.deepEqual(failedGates(run), ['plan 2: decision-coverage']);

    const units = ofType(run, 'unit');
    assert.equal(units.length, play.log.length);
    for (const { task, usage, ending } of units) assert.ok(usage.input_tokens >= 1000 && ending === 'finished', task);
    assert.deepEqual(box.git('log', '--merges', '--format=%s').trim().split('\n').sort(), [
      'chore(01-01): merge worktree 01-01',
      'chore(01-02): merge worktree 01-02',
    ]);
    assert.equal(box.git('ls-files', 'src'), 'src/part-01-01.js\nsrc/part-01-02.js\nsrc/part-02-01.js\n');
    assert.equal(box.git('status', '--porcelain'), '');
    assert.equal(readFileSync(join(box.project, '.planning/REQUIREMENTS.md'), 'utf8').match(/^- \[x\]/gm).length, 2);
  });
}

test("claude: a budget in dollars is spent by the CLI's own figures, and the next run goes on", async (t) => {
  const box = await larder(t, 'claude', 'global', { ...FEWER_UNITS, skip_discuss: true });
  const play = team();
  const run = await box.auto(play, ['--max-budget', '0.05'], { tokens: 100_000 });
  assertEnded(run, 'exhausted', /--max-budget/);
  assert.deepEqual(play.log, ['planner 1']);
  assert.ok(ofType(run, 'unit')[0].cost_usd >= 0.05);
  assertEnded(await box.auto(play, ['--only', '1']), 'done');
});

test('codex: a rate limit is waited out, and a budget in dollars is refused', async (t) => {
  const box = await larder(t, 'codex', 'global', { ...FEWER_UNITS, skip_discuss: true });
  const play = team({
    planner({ prompt, asUsual }) {
      if (!prompt.includes('cut short by a rate limit')) throw new ApiFailure(429, 'Rate limit reached');
      return asUsual();
    },
  });
  const refused = await box.auto(play, ['--max-budget', '5', '--json-errors']);
  assert.deepEqual([refused.code, JSON.parse(refused.stderr).reason, play.log], [1, 'usage', []]);
  const run = await box.auto(play, ['--only', '1'], { env: { GSD_RATE_LIMIT_WAIT: '100ms' } });
  assertEnded(run, 'done');
  assert.deepEqual(
    ofType(run, 'unit')
      .slice(0, 2)
      .map(({ ending }) => ending),
    ['rate_limited', 'finished'],
  );
});
