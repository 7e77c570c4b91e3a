import assert from 'node:assert/strict';
import { test } from 'node:test';
import { JOURNAL_FILE } from '../../sdk/src/engine/ledger/journal.ts';
import { journalOf, line } from '../support/ledger.ts';
import { sandbox } from '../support/sandbox.ts';
import { installedSdk, startServer } from '../support/server.ts';
import { ALERTS, BLOCKER, SUMMARY_OF_04_02, state, tidewatch } from '../support/tidewatch.ts';
import { at, becomes, card, focused, isInSight, openView, shows, textsOf, visit } from './support/browser.ts';

const sdk = installedSdk();

async function open(t, view, box = tidewatch(), options = {}) {
  const server = await startServer(t, sdk, box);
  return { box, server, page: await visit(t, at(server, view), options) };
}

const nodes = (page) => page.getByRole('listbox').getByRole('option');

/** The first word of each node, row by row or column by column, as drawn. */
const ranks = (page, axis) =>
  nodes(page).evaluateAll(
    (all, axis) =>
      Object.entries(Object.groupBy(all, (node) => Math.round(node.getBoundingClientRect()[axis]) + 1e6)).map(
        ([, rank]) => rank.map((node) => node.ariaLabel.split(/,| ·/)[0]).sort(),
      ),
    axis,
  );

test('Dashboard shows where the project stands, and copies the next command', async (t) => {
  const box = tidewatch({ '.planning/phases/09-stray/notes.md': '' });
  const { page } = await open(t, 'dashboard', box, { permissions: ['clipboard-read', 'clipboard-write'] });
  const standing = card(page, 'Where the project stands');
  await shows(standing.getByRole('heading'), 'Tidewatch');
  await shows(standing.getByRole('link'), 'Phase 4: Flood alerts');
  await shows(standing.locator('.progress'), '20% 1 of 5 phases · 2 of 5 plans');
  await shows(card(page, 'Blockers').getByRole('link'), BLOCKER);
  await shows(card(page, 'Open threads').getByRole('link'), 'Why storm surges run late');
  await shows(card(page, 'Todos').getByRole('link'), 'Show heights in feet too', 'Retry a silent gauge');
  await card(page, 'Doctor').getByRole('listitem').filter({ hasText: '09-stray' }).getByText('W007').waitFor();
  await shows(card(page, 'Cost').locator('.total'), '$2.15 215K tokens · 15 min · 1 run');
  await page.getByRole('button', { name: 'Model' }).click();
  await shows(card(page, 'Cost').getByRole('listitem'), 'sonnet 119K tokens $0.90', 'opus 96K tokens $1.25');

  await shows(card(page, 'Next step').getByRole('button'), 'Copy');
  await page.getByRole('button', { name: 'Copy' }).click();
  await becomes(() => page.evaluate(() => navigator.clipboard.readText()), '/gsd-execute-phase 4');
  await page.getByRole('link', { name: BLOCKER }).click();
  await shows(page.locator('[data-target]'), BLOCKER);
});

test('Roadmap shows what is covered, links to the covering line, and is as it was after Back', async (t) => {
  const { page } = await open(t, 'roadmap');
  await shows(page.getByRole('heading', { level: 2 }), 'v1.1 Warnings', 'v1.0 Gauges');
  await shows(
    page.locator('.phase .clipped'),
    'Tide forecasts',
    'Flood alerts',
    'Gauge map',
    'Offline use',
    'Public API',
  );
  await page.getByText('Flood alerts').click();
  const rows = (name) => page.getByRole('list', { name }).getByRole('listitem');
  await shows(rows('Plans').first(), '04-01 Decide when a tide is a flood Wave 1 · 1 task Summary');
  await shows(
    rows('Requirements'),
    'ALRT-01 A subscriber is warned before a flood 04-01-PLAN.md:6 04-02-PLAN.md:6 Trace',
    'ALRT-02 A subscriber can set quiet hours Not covered',
  );
  await shows(rows('Decisions').locator('.ends'), '04-01-PLAN.md:22 Trace', 'Not covered');

  await page.getByRole('link', { name: '04-01-PLAN.md:22' }).click();
  await shows(page.locator('[data-target]'), 'Look three hours ahead, as D-01 says.');
  assert.ok(await isInSight(page.locator('[data-target]')));
  await page.goBack();
  await rows('Decisions').getByRole('link', { name: 'Trace' }).click();
  await page.getByRole('listbox', { name: 'Trace of D-01' }).waitFor();
  await page.goBack();
  await page.getByRole('searchbox').fill('harbour');
  await shows(page.locator('.phase .clipped'), 'Harbour pages');
});

test('Visualize lays out phases, waves and a trace', async (t) => {
  const { page, box } = await open(t, 'visualize');
  await becomes(() => ranks(page, 'y'), [['2'], ['3'], ['4', '5'], ['6'], ['7']]);
  assert.equal(await page.locator('.edge').count(), 6);
  await nodes(page).filter({ hasText: 'Offline use' }).click();
  await card(page, 'Selected').getByText('Depends on 4, 5').waitFor();
  await nodes(page).filter({ hasText: 'Harbour pages' }).click();
  await page.getByRole('link', { name: 'Go to v1.0 Gauges' }).click();
  await becomes(() => ranks(page, 'y'), [['1'], ['2']]);

  const graph = (name) => page.getByRole('navigation', { name: 'Graphs' }).getByRole('link', { name }).click();
  await graph('Waves');
  await becomes(() => ranks(page, 'y'), [['04-01'], ['04-02', '04-03'], ['04-04']]);
  assert.deepEqual(await page.locator('.band').allTextContents(), ['Wave 1', 'Wave 2', 'Wave 3']);
  box.write({ [`${ALERTS}/04-05-PLAN.md`]: '---\nwave: 3\n---\n' });
  await becomes(() => ranks(page, 'y'), [['04-01'], ['04-02', '04-03'], ['04-04', '04-05']]);

  await graph('Trace');
  await page.getByRole('link', { name: 'ALRT-01' }).click();
  await becomes(
    () => ranks(page, 'x'),
    [
      ['ALRT-01'],
      ['Phase 4'],
      ['04-01', '04-02'],
      [box.commit, 'Only listed', 'Only listed'].sort(),
      ['levels.ts', 'rules.ts', 'text.ts'],
    ],
  );
});

test('a graph of 160 phases opens legibly on the work in hand, and pans, zooms and fits', async (t) => {
  const section = (_, at) => `### Phase ${at + 1}: Step\n**Depends on**: Phase ${at}\n`;
  const box = sandbox({ '.planning/ROADMAP.md': `# Roadmap\n\n${Array.from({ length: 160 }, section).join('\n')}` });
  const { page } = await open(t, 'visualize', box);
  await becomes(() => nodes(page).count(), 160);
  const [first, last] = [nodes(page).first(), nodes(page).last()];
  await shows(page.locator('.zoom span'), '100%');
  assert.deepEqual([await isInSight(first), await isInSight(last)], [true, false]);

  const { x, y } = await nodes(page).nth(2).boundingBox();
  await page.mouse.move(x + 20, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 70, y + 50, { steps: 2 });
  await page.mouse.up();
  await becomes(async () => Math.round((await nodes(page).nth(2).boundingBox()).x - x), 50);
  assert.equal(await first.getAttribute('aria-selected'), 'true', 'a drag is no click');
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await shows(page.locator('.zoom span'), '130%');
  await page.getByRole('button', { name: 'Fit the graph' }).click();
  await becomes(async () => [await isInSight(first), await isInSight(last)], [true, true]);
});

test('Files browses, follows links, searches and shows source', async (t) => {
  const { page } = await open(t, 'files');
  await page.getByRole('article').getByRole('link', { name: 'the roadmap' }).click();
  await shows(page.locator('[data-target]'), 'Phase Details');
  for (const name of ['phases', '04-flood-alerts', '04-02-PLAN.md'])
    await page.getByRole('treeitem', { name, exact: true }).click();
  await shows(page.locator('.tag'), 'Objective', 'Tasks', 'Files', 'Action', 'Verify', 'Done');
  await shows(page.getByRole('term'), 'phase', 'plan', 'depends_on', 'files_modified', 'requirements');

  await page.getByRole('searchbox').fill('PHASE 2: HARB');
  const matches = page.getByRole('navigation', { name: 'Matches' });
  await shows(matches.locator('mark'), 'Phase 2: Harb', 'Phase 2: Harb');
  await matches.getByRole('link').first().click();
  await shows(page.locator('[data-target]'), 'Phase 2: Harbour pages');
  assert.ok(await isInSight(page.locator('[data-target]')), 'its fold has opened');
  await page.getByRole('link', { name: 'Source' }).click();
  await shows(page.locator('[data-target]'), '- [x] Phase 2: Harbour pages');
  await page.getByRole('searchbox').fill('no such words');
  await shows(matches.getByRole('status'), 'No planning file has that text.');
});

test('Activity pages through the journal, and lists the planning commits', async (t) => {
  const { page, box } = await open(t, 'activity');
  await shows(page.locator('.entry p').first(), 'Ended: exhausted The budget is spent.');
  box.write({
    [JOURNAL_FILE]:
      box.read(JOURNAL_FILE) + journalOf(Array.from({ length: 99 }, (_, id) => line.answer({ text: `no. ${id}` }))),
  });
  await shows(page.locator('.entry p').first(), 'Answered no. 98');
  await page.getByRole('link', { name: 'Older' }).click();
  await shows(page.locator('.entry p').first(), 'execute 04-01: gate summary passed');
  assert.equal(await page.locator('.entry').count(), 5);

  await page.getByRole('link', { name: 'Planning commits' }).click();
  await shows(page.locator('.commit .clipped'), 'docs(04-01): complete the plan', 'start');
  await page.getByText('complete the plan').click();
  await page.getByRole('link', { name: '04-01-SUMMARY.md' }).click();
  await page.getByRole('heading', { name: 'Summary of 04-01' }).waitFor();
});

test('a live update keeps the scroll, the focus and what is open', async (t) => {
  const { page, box } = await open(t, 'roadmap', tidewatch(), { viewport: { width: 1100, height: 420 } });
  await page.getByText('Flood alerts').click();
  await page.getByRole('link', { name: 'D-02' }).focus();
  const scroll = () => page.getByRole('main').evaluate((main) => main.scrollTop);
  const before = await scroll();
  assert.ok(before > 0);
  box.write(SUMMARY_OF_04_02);
  await shows(page.getByRole('link', { name: 'Summary' }), 'Summary', 'Summary');
  await page.getByText('2/4 plans').waitFor();
  assert.deepEqual([await focused(page), await scroll()], ['D-02', before]);

  for (const [key, view] of [
    ['d', 'Dashboard'],
    ['r', 'Roadmap'],
  ]) {
    for (const each of ['g', key]) await page.keyboard.press(each);
    await shows(page.getByRole('heading', { level: 1 }), view);
    assert.equal(await scroll(), view === 'Roadmap' ? before : 0, view);
  }

  const notes = (top) =>
    `# Notes\n\n${top}${Array.from({ length: 40 }, (_, n) => `Paragraph ${n}\n\n`).join('')}<details>\n<summary>Fold</summary>\n\n[Inside](STATE.md)\n</details>\n${'\nMore\n'.repeat(20)}`;
  box.write({ '.planning/NOTES.md': notes('') });
  await openView(page, 'Files');
  await page.getByRole('treeitem', { name: 'NOTES.md' }).click();
  await page.getByText('Fold', { exact: true }).click();
  const link = page.getByRole('link', { name: 'Inside' });
  await link.focus();
  const { y } = await link.boundingBox();
  box.write({
    '.planning/NOTES.md': notes('Added above\n\n<details>\n<summary>Another</summary>\n\nShut\n</details>\n\n'),
  });
  await page.getByText('Added above').waitFor();
  assert.equal(await focused(page), 'Inside');
  assert.ok(Math.abs((await link.boundingBox()).y - y) < 2, 'what was being read has not moved');
  assert.equal(await page.getByText('Shut').isVisible(), false);
});

test('a lost connection is shown over the last answers, and the page catches up when it is back', async (t) => {
  const { page, box, server } = await open(t, 'dashboard');
  const blockers = card(page, 'Blockers').getByRole('link');
  await shows(blockers, BLOCKER);
  await shows(page.locator('.connection'), 'Live');
  server.child.kill('SIGKILL');
  await server.exited;
  await page.getByRole('status').getByText('connection to the server is lost').waitFor();
  assert.deepEqual(await textsOf(blockers), [BLOCKER]);

  box.write({ '.planning/STATE.md': state('Written meanwhile') });
  await startServer(t, sdk, box, { port: server.url.port, env: { GSD_WEB_AUTH_TOKEN: server.token } });
  await shows(blockers, 'Written meanwhile');
  await shows(page.locator('.lost, .connection'), 'Live', '');
});

test('with no project every view says so, until one appears', async (t) => {
  const { page, box } = await open(t, 'dashboard', sandbox());
  await shows(page.locator('.command code'), '/gsd-new-project');
  const titles = {
    Roadmap: 'No phases yet',
    Visualize: 'No phases yet',
    Files: 'No planning files yet',
    Activity: 'This is not a git repository',
    Chat: 'Chat is off',
    Dashboard: 'No project here yet',
  };
  for (const [view, title] of Object.entries(titles)) {
    await openView(page, view);
    await shows(page.getByRole('heading'), view, title);
  }
  box.write({ '.planning/PROJECT.md': '# Fresh\n' });
  await page.getByRole('heading', { name: 'Fresh' }).waitFor();
});

test('a broken file is named, and spoils only what rests on it', async (t) => {
  const box = tidewatch({ '.planning/config.json': '{ "mode": ', '.planning/chart.png': '\0\0' });
  const { page, server } = await open(t, 'dashboard', box);
  await page.getByRole('note').getByText('config.json').first().waitFor();
  await shows(card(page, 'Blockers').getByRole('link'), BLOCKER);
  for (const name of ['chart.png', 'gone.md']) {
    await page.goto(at(server, `files/.planning/${name}`));
    await page.getByRole('alert').getByText(name).waitFor();
  }
  box.write({ '.planning/gone.md': '---\nkey: [never closed\n---\n# Back again\n' });
  await page.getByRole('heading', { name: 'Back again' }).waitFor();
  await shows(page.getByRole('definition'), '[never closed');
  await page.goto(at(server, 'nowhere'));
  await shows(page.getByRole('heading'), 'There is no such view');
});

test('a workstream is chosen once, and holds from view to view', async (t) => {
  const roadmap = (name) => ({
    [`.planning/workstreams/${name}/ROADMAP.md`]: `# Roadmap\n\n### Phase 1: Build the ${name}\n`,
  });
  const { page } = await open(t, 'dashboard', sandbox({ ...roadmap('app'), ...roadmap('site') }));
  await page.getByRole('note').getByRole('link', { name: 'site' }).click();
  await openView(page, 'Roadmap');
  await shows(page.locator('.phase .clipped'), 'Build the site');
  await page.getByRole('combobox', { name: 'Workstream' }).selectOption('app');
  await shows(page.locator('.phase .clipped'), 'Build the app');
});
