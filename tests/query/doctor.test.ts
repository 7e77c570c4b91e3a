import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { assertFixes, codesOf, found } from '../support/doctor.ts';
import { larder, PHASE_DIR, plan, ROADMAP, STATE } from '../support/fixtures.ts';
import { ageLocks, INSTALLER, KILL_AT, runNode, SDK } from '../support/processes.ts';
import { changedLines, project } from '../support/project.ts';
import { repository } from '../support/repository.ts';

const STATE_FILE = '.planning/STATE.md';
const CONFIG = '.planning/config.json';
const MISCOUNTED = STATE.replace('total_phases: 3', 'total_phases: 8');
const DEAD = `${spawnSync(process.execPath, ['-e', '0']).pid}\n`;

test('a sound project has no finding, and --fix leaves it alone', async () => {
  const box = repository();
  const before = [box.snapshot(), box.state()];
  const { status, findings, fixed } = await box.query('doctor', '--fix', '--audit');
  assert.deepEqual([status, findings, fixed], ['healthy', [], []]);
  assert.deepEqual([box.snapshot(), box.state()], before);
});

test('an area that cannot be looked at is named, and a folder with no project gets nothing written', async () => {
  const { omitted } = await project(larder()).query('doctor');
  assert.deepEqual(omitted.find(({ areas }) => areas.includes('git')).areas, [
    'git',
    'worktrees',
    'branches',
    'snapshots',
  ]);
  const empty = project();
  assert.deepEqual([codesOf(await empty.query('doctor', '--fix')), empty.snapshot()], [['E001'], {}]);
});

test('an unknown area, or a later page of a fix, is refused before any change', async () => {
  const box = project(larder({ [STATE_FILE]: MISCOUNTED }));
  await box.fails('usage', 'doctor', '--fix', '--only', 'state', 'twigs');
  await box.fails('usage', 'doctor', '--fix', '--page', '2');
  await box.fails('sdk_missing_arg', 'doctor', '--fix', '--only');
});

test('validate.health and validate.consistency show findings of the doctor', async () => {
  const box = project(
    larder({ [STATE_FILE]: MISCOUNTED, '.planning/phases/07-stray/': '', [`${PHASE_DIR}/02-04-SUMMARY.md`]: '' }),
  );
  const messages = (findings) => findings.map(({ message }) => message).sort();
  const { errors, warnings, info } = await box.query('validate.health');
  assert.deepEqual(messages((await box.query('doctor')).findings), messages([...errors, ...warnings, ...info]));
  const audited = messages((await box.query('doctor', '--audit')).findings);
  const consistency = (await box.query('validate.consistency')).warnings;
  assert.deepEqual([consistency.length, consistency.filter((message) => !audited.includes(message))], [2, []]);
});

describe('the planning files', () => {
  test('a missing STATE.md and config.json are made', async () => {
    const box = repository();
    for (const path of [STATE_FILE, CONFIG]) rmSync(join(box.root, path));
    await assertFixes(box, ['E004', 'W003']);
    assert.equal((await box.query('state.json')).current_phase, '2');
  });

  for (const [form, encode] of [
    ['UTF-8', (text) => Buffer.from(text)],
    ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ]) {
    test(`a wrong count in ${form} is all that changes, and the old bytes are kept`, async () => {
      const box = repository({ [STATE_FILE]: encode(MISCOUNTED) });
      const [{ kept_in }] = await assertFixes(box, ['W022']);
      assert.deepEqual([box.bytes(STATE_FILE), box.bytes(`${kept_in}/${STATE_FILE}`)], [STATE, MISCOUNTED].map(encode));
      assert.equal(box.git('status', '--porcelain'), ` M ${STATE_FILE}`);
    });
  }

  test('of a STATE.md that is a link, the text is kept and not the link', async () => {
    const box = repository({ 'notes/state.md': MISCOUNTED });
    rmSync(join(box.root, STATE_FILE));
    symlinkSync('../notes/state.md', join(box.root, STATE_FILE));
    const [{ kept_in }] = (await box.query('doctor', '--fix')).fixed;
    assert.deepEqual(['notes/state.md', `${kept_in}/notes/state.md`].map(box.read), [STATE, MISCOUNTED]);
  });

  const executed = { [`${PHASE_DIR}/02-01-PLAN.md`]: plan(), [`${PHASE_DIR}/02-01-SUMMARY.md`]: 'done' };

  test('a status that a query wrote is moved on, and the last activity stays', async () => {
    const box = repository(executed);
    await box.query('doctor', '--fix');
    const { removed } = changedLines(STATE, box.read(STATE_FILE));
    assert.ok(removed.includes('Status: Ready to plan'));
    assert.ok(box.read(STATE_FILE).includes(/^Last activity: .*$/m.exec(STATE)[0]));
    assert.deepEqual(await found(box), []);
  });

  test("a status in someone's own words is left to a person", async () => {
    const status = 'Status: Phase complete - shipped on Friday';
    const box = repository({
      [`${PHASE_DIR}/02-01-PLAN.md`]: plan(),
      [STATE_FILE]: STATE.replace('Status: Ready to plan', status),
    });
    const { findings } = await box.query('doctor', '--fix', '--only', 'state');
    assert.ok(box.read(STATE_FILE).includes(status));
    assert.ok(findings.some(({ message, fixable }) => message.includes('shipped on Friday') && !fixable));
  });

  test('the count of plans that were deleted once done is not lowered', async () => {
    const state = STATE.replace('total_plans: 1', 'total_plans: 2').replace('completed_plans: 1', 'completed_plans: 2');
    const box = repository({ [`${PHASE_DIR}/02-01-SUMMARY.md`]: 'done', [STATE_FILE]: state });
    const { findings, fixed } = await box.query('doctor', '--fix');
    assert.deepEqual([codesOf({ findings }), fixed, box.read(STATE_FILE)], [['W022'], [], state]);
  });

  test('a merge conflict is an error that stops any correction, and a fenced example is none', async () => {
    const conflict = '<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> other\n';
    const box = repository({ [STATE_FILE]: MISCOUNTED, '.planning/ROADMAP.md': ROADMAP + conflict });
    assert.deepEqual(codesOf(await box.query('doctor', '--fix')), ['conflict_markers']);
    assert.equal(box.read(STATE_FILE), MISCOUNTED);
    box.write({ '.planning/ROADMAP.md': `${ROADMAP}\n~~~\n${conflict}~~~\n` });
    assert.deepEqual(await found(box), ['W022 fixable']);
  });

  test('a broken config.json is told once and kept, and the other fixes go ahead', async () => {
    const box = repository({ [CONFIG]: '{"mode":,}' });
    box.write({ [`${STATE_FILE}.lock`]: DEAD });
    const result = await box.query('doctor', '--fix');
    assert.deepEqual([result.findings.map(({ code }) => code), result.fixed[0].code], [['E005'], 'lock_dead']);
    assert.ok(result.omitted.some(({ areas }) => areas.includes('branches')));
    assert.equal(box.read(CONFIG), '{"mode":,}');
  });

  test('each workstream is fixed in its own files', async () => {
    const files = Object.entries(larder({ [STATE_FILE]: MISCOUNTED })).flatMap(([path, text]) =>
      /PROJECT|config/.test(path)
        ? [[path, text]]
        : ['api', 'web'].map((name) => [path.replace('.planning/', `.planning/workstreams/${name}/`), text]),
    );
    const box = project(Object.fromEntries(files));
    assert.equal((await box.query('doctor', '--fix')).fixed.length, 2);
    for (const name of ['api', 'web']) assert.equal(box.read(`.planning/workstreams/${name}/STATE.md`), STATE);
    assert.equal(box.exists(STATE_FILE), false);
  });
});

describe('locks', () => {
  test("a dead holder's go, and a spike's lock files stay", async () => {
    const theirs = { '.planning/spikes/001/yarn.lock': '', '.planning/spikes/001/deno.json.lock': '{"a":1}' };
    const box = repository(theirs);
    ageLocks(join(box.root, '.planning'));
    box.write({ [`${STATE_FILE}.lock`]: DEAD, '.planning/.runtime.lock': DEAD, '.git/gsd.lock': DEAD });
    assert.equal((await assertFixes(box, ['lock_dead'])).length, 3);
    assert.deepEqual([box.git('status', '--porcelain'), box.exists('.git/gsd.lock')], ['', false]);
  });

  test("a live holder's is never taken, and a fix that it blocks says so", async () => {
    const box = repository({ [STATE_FILE]: MISCOUNTED });
    box.write({ [`${STATE_FILE}.lock`]: `${process.pid}\n` });
    assert.deepEqual(await found(box, '--only', 'locks'), []);
    utimesSync(join(box.root, `${STATE_FILE}.lock`), 1, 1);
    box.env.GSD_LOCK_TIMEOUT_MS = '0';
    const before = box.snapshot();
    const result = await box.query('doctor', '--fix');
    assert.deepEqual([codesOf(result), result.fixed], [['fix_failed', 'W022', 'lock_held'], []]);
    assert.deepEqual(box.snapshot(), before);
  });
});

describe('interrupted changes', () => {
  /** A project in which phase.add was killed after it had replaced the roadmap. */
  async function interrupted() {
    for (let step = 4; ; step += 4) {
      const box = repository();
      const env = { KILL_AT: String(step) };
      assert.ok((await runNode(box, ['--require', KILL_AT, SDK, 'query', 'phase.add', 'Search'], { env })).signal);
      if (box.read('.planning/ROADMAP.md') !== ROADMAP) return box;
    }
  }

  test('one is only reported until --fix undoes it, with both its half and later edits kept', async () => {
    const box = await interrupted();
    const edited = `${box.read('.planning/ROADMAP.md')}\nMy note.\n`;
    box.write({ '.planning/ROADMAP.md': edited });
    const fixed = await assertFixes(box, ['transaction_unfinished', 'lock_dead'], ['recovered_file']);
    assert.deepEqual(['.planning/ROADMAP.md', '.planning/ROADMAP.md.recovered'].map(box.read), [ROADMAP, edited]);
    const kept = Object.entries(box.snapshot()).filter(([path]) => path.startsWith(fixed.at(-1).kept_in));
    assert.ok(kept.some(([, text]) => text.includes('Search')));
  });

  test("a damaged log, which stops every other query, is explained and kept; a live writer's is no finding", async () => {
    const box = repository();
    box.write({ '.planning/.runtime/transaction/log': 'rubbish\n' });
    await box.fails('document_invalid', 'state.json');
    assert.deepEqual(await found(box, '--fix'), ['transaction_damaged']);
    assert.equal(box.read('.planning/.runtime/transaction/log'), 'rubbish\n');
    box.write({ '.planning/.runtime.lock': `${process.pid}\n` });
    assert.deepEqual(await found(box), []);
  });

  test('a temporary file is put away whole', async () => {
    const box = repository();
    box.write({ [`${STATE_FILE}.gsd-tmp`]: 'half a' });
    const [{ kept_in }] = await assertFixes(box, ['temp_file_left']);
    assert.deepEqual([box.read(`${kept_in}/${STATE_FILE}.gsd-tmp`), box.git('status', '--porcelain')], ['half a', '']);
  });
});

test("an installed copy reports its install's faults, and leaves them to the installer", async () => {
  const box = project(larder());
  assert.equal((await runNode(box, [INSTALLER, '--claude', '--local'])).code, 0);
  const doctor = async (...flags) =>
    JSON.parse((await runNode(box, ['.claude/get-shit-done/bin/gsd-sdk.cjs', 'query', 'doctor', ...flags])).stdout);
  assert.equal((await doctor()).status, 'healthy');
  rmSync(join(box.root, '.claude/agents/gsd-planner.md'));
  const { status, findings, fixed } = await doctor('--fix');
  assert.deepEqual(
    [status, findings.map(({ code, area, fixable }) => [code, area, fixable]), fixed],
    ['broken', [['file_missing', 'install', false]], []],
  );
  rmSync(join(box.root, '.planning'), { recursive: true });
  assert.deepEqual(codesOf(await doctor('--only', 'install')), ['file_missing']);
});

test('every page fits one reply, and the pages together hold every finding', async () => {
  const many = (name, text) => Array.from({ length: 70 }, (_, i) => [name(`${i + 10}-${'long-'.repeat(20)}`), text]);
  const box = project(larder(Object.fromEntries(many((name) => `.planning/phases/${name}/`, ''))));
  for (const flags of [[], ['--raw']]) {
    box.write(Object.fromEntries(many((name) => `.planning/${name}.md.lock`, DEAD)));
    for (const mode of ['--dry-run', '--fix']) assert.ok((await box.text('doctor', mode, ...flags)).length < 7_500);
  }
  const { pages, counts } = await box.query('doctor');
  const messages = new Set();
  for (let page = 1; page <= pages; page++) {
    const text = await box.text('doctor', '--page', String(page));
    assert.ok(text.length < 7_500);
    for (const { message } of JSON.parse(text).findings) messages.add(message);
  }
  assert.deepEqual([messages.size, counts.warning, (await box.query('doctor', '--all')).findings.length], [70, 70, 70]);
});
