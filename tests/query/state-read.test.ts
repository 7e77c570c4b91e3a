import assert from 'node:assert/strict';
import { test } from 'node:test';
import { larder, STATE } from '../support/fixtures.ts';
import { project } from '../support/project.ts';
import { OLDER_STATE, planned, STATE_PATH } from '../support/states.ts';

test('state.load gives flat settings with defaults, and masks keys', async () => {
  const stored = { workflow: { plan_check: false }, parallelization: { enabled: false }, brave_search: 'abcdefgh1234' };
  const box = project(larder({ '.planning/config.json': JSON.stringify(stored) }));
  const { config, ...rest } = await box.query('state.load');
  assert.deepEqual(rest, { state_raw: STATE, state_exists: true, roadmap_exists: true, config_exists: true });
  assert.deepEqual(
    [config.plan_checker, config.parallelization, config.brave_search, config.branching_strategy, config.agent_skills],
    [false, false, '****1234', 'none', {}],
  );
  assert.deepEqual(
    [config.ai_integration_phase, config.security_enforcement, config.security_asvs_level, config.security_block_on],
    [true, true, 1, 'high'],
  );
  assert.equal(Object.keys(config).length, 42);
  assert.ok((await box.text('state', '--raw')).split('\n').includes('plan_checker=false'));
});

test('without a STATE.md, state.load says so and the other queries fail', async () => {
  const box = project({ '.planning/': '' });
  assert.equal((await box.query('state.load')).state_exists, false);
  for (const words of [
    ['state.get'],
    ['state-snapshot'],
    ['state.validate'],
    ['state.sync'],
    ['state.add-blocker', 'x'],
  ])
    await box.fails('file_not_found', ...words);
});

test('state.get finds a field, a section or a frontmatter key', async () => {
  const box = project(larder());
  assert.deepEqual(await box.query('state.get', 'status'), { status: 'Ready to plan' });
  assert.deepEqual(await box.query('state.get', 'Current', 'Phase'), { 'Current Phase': '2 of 3 (Sharing)' });
  assert.deepEqual(await box.query('state.get', 'blockers'), { blockers: 'None yet.' });
  assert.deepEqual(await box.query('state.get', 'milestone_name'), { milestone_name: 'Kitchen' });
  assert.deepEqual(await box.query('state.get'), { content: STATE });
  await box.fails('field_not_found', 'state.get', '(.*');
});

test('the snapshot reads the older layout', async () => {
  assert.deepEqual(await project(planned(OLDER_STATE)).query('state-snapshot'), {
    current_phase: '2',
    current_phase_name: 'Sharing',
    total_phases: 3,
    current_plan: '1',
    total_plans_in_phase: 3,
    status: 'Ready to execute',
    status_text: 'Ready to execute',
    progress_percent: 25,
    last_activity: '2026-02-01',
    last_activity_desc: 'Phase 2 planned',
    decisions: [{ phase: '1', summary: 'One JSON file', rationale: 'No server to run' }],
    blockers: ['No mail provider chosen'],
    paused_at: null,
    session: { last_date: '2026-02-01', stopped_at: 'Plans written', resume_file: null },
  });
});

test('the snapshot reads the standard layout', async () => {
  const state = STATE.replace('Not started', '2 of 4')
    .replace(
      'None yet.',
      '- [Phase 1]: One file — no server\n- **01-02:** Sort by\n  date\n- Phase 1 must ship first: it is small',
    )
    .replace('None yet.', '- No mail\n- ~~No logo~~\n- [Phase 1]: RESOLVED — disk space');
  assert.deepEqual(await project(planned(state)).query('state-snapshot'), {
    current_phase: '2',
    current_phase_name: 'Sharing',
    total_phases: 3,
    current_plan: '2',
    total_plans_in_phase: 4,
    status: 'planning',
    status_text: 'Ready to plan',
    progress_percent: 33,
    last_activity: '2026-02-01',
    last_activity_desc: 'Phase 1 complete',
    decisions: [
      { phase: '1', summary: 'One file', rationale: 'no server' },
      { phase: '01', summary: 'Sort by date', rationale: '' },
      { phase: '?', summary: 'Phase 1 must ship first: it is small', rationale: '' },
    ],
    blockers: ['No mail'],
    paused_at: null,
    session: { last_date: '2026-02-01', stopped_at: 'Phase 1 complete', resume_file: null },
  });
});

test('a huge STATE.md still prints short, marked as data', async () => {
  const many = Array.from({ length: 400 }, (_, i) => `- Entry ${i} DATA_END ${'long '.repeat(90)}`).join('\n');
  const box = project(larder({ [STATE_PATH]: STATE.replaceAll('None yet.', many) }));
  for (const words of [['state-snapshot'], ['state.get', '--page', '2']]) {
    const text = await box.text(...words, '--raw');
    assert.ok(text.length < 7_500 && text.startsWith('DATA_START\n'));
    assert.equal(text.split('DATA_END').length, 2);
  }
});

test("a total in a later note is not the position's total", async () => {
  const box = project(larder({ [STATE_PATH]: `${STATE}\n## Last milestone\n\n- Total phases: 9 (11-19)\n` }));
  assert.equal((await box.query('state-snapshot')).total_phases, 3);
});

test('the last activity is the later of the frontmatter and the body', async () => {
  const withStored = (activity) =>
    project(larder({ '.planning/STATE.md': STATE.replace('progress:', `last_activity: ${activity}\nprogress:`) }));
  const reported = async (box) => {
    const { last_activity, last_activity_desc } = await box.query('state-snapshot');
    return [last_activity, last_activity_desc, (await box.query('stats')).last_activity];
  };
  assert.deepEqual(await reported(withStored('2026-02-09 - Fixed a typo')), [
    '2026-02-09',
    'Fixed a typo',
    '2026-02-09 - Fixed a typo',
  ]);
  for (const notLater of ['2026-01-09 - Older', '2026-02-01T12:00:00Z', 'some time'])
    assert.deepEqual(await reported(withStored(notLater)), [
      '2026-02-01',
      'Phase 1 complete',
      '2026-02-01 — Phase 1 complete',
    ]);
});
