import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import { programsOn } from './ask.ts';
import { subjectsOf } from './calls.ts';
import { copyOf, filesOf, projectsIn } from './copy.ts';

// Real projects, in all their layouts, after both tools have written to them.

for (const source of projectsIn(process.env.GSD_CORPUS)) {
  test(`${basename(source)}: each tool sees what the other wrote`, async () => {
    const files = filesOf(source);
    const { workstream } = subjectsOf(files);
    const copy = copyOf(files);
    const { ours, sdk, tools } = programsOn(copy, workstream ? ['--ws', workstream] : []);

    const added = await ours('phase.add', 'Trial reports');
    const phase = String(added.phase_number);
    await ours('template.fill', 'plan', '--phase', phase);
    await ours('state.begin-phase', phase);
    await ours('state.record-session', '--stopped-at', 'Before lunch');
    // At the root, where the bundles of 1.42.3 look even in a workstream.
    await programsOn(copy).ours('config-set', 'workflow.tdd_mode', 'true');

    const { phase_dir, plan_count, tdd_mode } = sdk('init.execute-phase', phase);
    assert.deepEqual([phase_dir, plan_count, tdd_mode], [added.directory, 1, true]);
    assert.equal(tools('roadmap.get-phase', phase).phase_name, 'Trial reports');
    const { status, stopped_at } = tools('state.json');
    assert.deepEqual([status, stopped_at], ['executing', 'Before lunch']);

    tools('state.add-decision', '--phase', phase, '--summary', 'Chosen by the other tool');
    await ours('state.add-blocker', 'Noted by this one');
    const { current_phase, decisions, blockers } = await ours('state-snapshot');
    assert.equal(Number(current_phase), Number(phase));
    assert.ok(decisions.some(({ summary }) => summary === 'Chosen by the other tool'));
    assert.ok(blockers.includes('Noted by this one'));
  });
}
