import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { larder, PHASE_DIR, plan } from '../support/fixtures.ts';
import { callOf } from '../support/snippets.ts';
import { driveRunner } from './harness/index.ts';
import { installed } from './installed.ts';

const FILES = larder({ [`${PHASE_DIR}/02-01-PLAN.md`]: plan() });
const CRITIQUE = '## Concerns\n\n- [HIGH] 02-01: A link never expires.';
const isCritic = ({ prompt }) => prompt.includes('Review the plans for phase 2');

test("claude: /gsd-review's reviewer outlives the shell call that started it", async (t) => {
  const { home, project } = installed(t, ['--claude', '--global'], FILES);
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const argv = ['claude', '--print', '/gsd-review --phase 2 --claude', '--allowedTools', 'Bash'];
  const run = await driveRunner('claude', { home, project, argv }, async (model) => {
    if (isCritic(model)) {
      assert.deepEqual(
        model.tools.filter((tool) => /^(?:Read|Write|Edit|Bash)$/.test(tool)),
        ['Read'],
      );
      return released.then(() => CRITIQUE);
    }
    const call = (query) => callOf(model.prompt, query, { phase: '2' });
    const { command } = JSON.parse(await model.shell(`${call('plan-review.prepare')} --claude`));
    assert.match(await model.shell(command), /Asked claude/);
    assert.match(await model.shell(call('plan-review.status').replace('25', '0')), /verdict: running/);
    release();
    return model.shell(call('plan-review.status').replace('25', '100'));
  });
  assert.match(run.stdout, /verdict: revise[\s\S]*claude: 02-01: A link never expires/, run.stderr);
});

test('codex: it reviews with no GSD install of its own, and cannot write', async (t) => {
  const { home, project } = installed(t, ['--claude', '--global'], FILES);
  const argv = ['node', join(home, '.claude/get-shit-done/bin/gsd-sdk.cjs'), 'review', '--phase', '2', '--codex'];
  const run = await driveRunner('codex', { home, project, argv }, async (model) => {
    assert.ok(isCritic(model));
    assert.match(await model.shell('cat .planning/PROJECT.md; touch written'), /A pantry list/);
    return CRITIQUE;
  });
  assert.equal(run.exitCode, 0, run.stdout + run.stderr);
  assert.match(readFileSync(join(project, PHASE_DIR, '02-REVIEWS.md'), 'utf8'), /^high: 1$/m);
  assert.equal(existsSync(join(project, 'written')), false);
});
