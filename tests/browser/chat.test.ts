import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { fakeRuntime } from '../support/fake-runtime.ts';
import { packBuild, unpack } from '../support/package.ts';
import { deferred } from '../support/runner.ts';
import { eventually, startServer } from '../support/server.ts';
import { tidewatch } from '../support/tidewatch.ts';
import { at, becomes, card, focused, isInSight, openView, shows, visit } from './support/browser.ts';

const installer = join(unpack(packBuild()), 'dist/bin/install.cjs');

async function open(t, play, { args = ['--allow-run'], view = 'chat', viewport } = {}) {
  const box = tidewatch();
  const fake = await fakeRuntime(box, play, { installer });
  const server = await startServer(t, join(box.home, '.claude/get-shit-done/bin/gsd-sdk.cjs'), box, { args });
  const page = await visit(t, at(server, view), viewport && { viewport });
  const field = page.getByRole('textbox', { name: 'A command or a task' });
  return {
    fake,
    page,
    field,
    log: page.getByRole('log'),
    statusIs: (text) => shows(page.getByRole('main').getByRole('status'), text),
    click: (name) => page.getByRole('button', { name, exact: true }).click(),
    async send(text) {
      await field.fill(text);
      await field.press('Enter');
    },
  };
}

test('a task is sent, approved, streamed, and answered at its checkpoint, through a reload', async (t) => {
  const seen = deferred();
  const { page, fake, log, field, send, click, statusIs } = await open(t, async ({ prompt, say, shell }) => {
    if (prompt.includes('The user answered')) return 'Heights are in metres now.';
    say('Reading the **gauges** <img src=x>');
    await shell('cat .planning/config.json');
    await seen.promise;
    return 'QUESTION: Feet or metres?';
  });
  await page.getByRole('heading', { name: 'Nothing has run yet' }).waitFor();
  await page.getByLabel('Control').selectOption('manual');
  await send('--tidy the heights');
  await statusIs('Waiting for you');
  assert.deepEqual([fake.units.length, await field.inputValue()], [0, '']);
  await click('Approve');

  await shows(log.locator('> .markdown'), 'Reading the gauges <img src=x>');
  await shows(log.locator('.tool'), 'Bash cat .planning/config.json');
  await statusIs('Running');
  assert.ok(fake.units[0].prompt.includes('--tidy the heights'));
  seen.resolve();
  await page.getByRole('form', { name: 'Checkpoint' }).getByText('Feet or metres?').waitFor();
  await page.reload();
  await page.getByRole('textbox', { name: 'Your answer' }).fill('metres, always');
  await page.keyboard.press('Enter');
  await becomes(() => focused(page), 'A command or a task');
  await click('Approve');
  await statusIs('Done');
  assert.ok(fake.units[1].prompt.includes('metres, always'));
  await shows(
    log.locator('> .markdown'),
    'Reading the gauges <img src=x>',
    'QUESTION: Feet or metres?',
    'Heights are in metres now.',
  );
  await openView(page, 'Activity');
  await page.getByText('Answered metres, always').waitFor();
});

test('a refused request keeps its text, and a declined step runs nothing', async (t) => {
  const { page, fake, field, send, click, statusIs } = await open(t, () => 'Done.');
  await send('/gsd-progres');
  await page.getByRole('alert').getByText('progress').waitFor();
  assert.equal(await field.inputValue(), '/gsd-progres');
  await page.getByLabel('Control').selectOption('manual');
  await send('/gsd-progress');
  await click('Decline');
  await statusIs('Cancelled');
  await click('Run auto');
  await page.getByRole('log').getByText('Started auto').waitFor();
  await statusIs('Waiting for you');
  await click('Stop');
  await statusIs('Cancelled');
  assert.equal(fake.units.length, 0);
});

test("the dashboard runs the next command within the server's permissions, and Stop ends it", async (t) => {
  const talkative = ({ say, gone }) => {
    for (let n = 1; n <= 40; n++) say(`Step ${n}`);
    return gone;
  };
  const options = {
    args: ['--allow-run', '--permissions', 'trusted'],
    view: 'dashboard',
    viewport: { width: 380, height: 700 },
  };
  const { page, fake, log, click, statusIs } = await open(t, talkative, options);
  await click('Run');
  await shows(log.locator('.request'), '/gsd-execute-phase 4');
  await shows(page.getByLabel('Permissions').locator('option'), 'restricted', 'normal', 'trusted');
  await becomes(() => isInSight(log.getByText('Step 40')), true);
  assert.ok(await isInSight(page.getByRole('button', { name: 'Stop' })));
  await click('Stop');
  await statusIs('Stopping');
  await click('Stop now');
  await statusIs('Cancelled');
  let hasGone = false;
  fake.units[0].gone.then(() => (hasGone = true));
  await eventually(() => hasGone);
});

test('without --allow-run there is nothing to send with', async (t) => {
  const { page } = await open(t, () => 'Done.', { args: [] });
  await shows(page.getByRole('main').locator('h2, code'), 'Chat is off', 'gsd-sdk server --allow-run');
  assert.equal(await page.getByRole('textbox').count(), 0);
  await openView(page, 'Dashboard');
  await shows(card(page, 'Next step').getByRole('button'), 'Copy');
});
