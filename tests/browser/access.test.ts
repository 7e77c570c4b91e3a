import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installedSdk, startServer } from '../support/server.ts';
import { ALERTS, tidewatch } from '../support/tidewatch.ts';
import { at, becomes, card, focused, isInSight, openView, shows, visit } from './support/browser.ts';

const sdk = installedSdk();

/** Each view, with a text that it shows last. */
const VIEWS = {
  dashboard: '215K tokens',
  [`roadmap?phase=${ALERTS}`]: 'Nobody gets two alerts',
  visualize: 'Depends on 3',
  'visualize/waves': '04-01-SUMMARY.md',
  'visualize/trace': 'Defined at',
  [`files/${ALERTS}/04-01-PLAN.md`]: 'The tests pass.',
  activity: 'The budget is spent.',
  'activity/commits': 'complete the plan',
  chat: 'Chat is off',
};

async function eachView(page, server, check) {
  for (const [view, text] of Object.entries(VIEWS)) {
    await page.goto(at(server, view));
    await page.getByText(text).first().waitFor();
    await check(view);
  }
}

test('the keyboard alone reaches views, folds, graphs and files, with the focus in sight', async (t) => {
  const server = await startServer(t, sdk, tidewatch());
  const page = await visit(t, server.address);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const focusIs = (name) => becomes(() => focused(page), name);
  async function tabTo(pattern) {
    for (let presses = 0; !pattern.test(await focused(page)) || !presses; presses++) {
      assert.ok(presses < 40, `Tab does not reach ${pattern}`);
      await press('Tab');
    }
  }
  await card(page, 'Next step').waitFor();
  await press('Tab');
  await focusIs('Skip to the content');
  assert.ok(await isInSight(page.locator(':focus')));
  await press('Enter', 'Tab');
  await focusIs('Phase 4: Flood alerts');
  assert.equal(await page.locator(':focus').evaluate((link) => getComputedStyle(link).outlineStyle), 'solid');

  await press('g', 'r');
  await page.getByText('Gauge map').waitFor();
  await tabTo(/^4 Flood alerts/);
  await press('Enter');
  await page.getByRole('list', { name: 'Decisions' }).waitFor();
  await tabTo(/^04-01-PLAN.md:22$/);
  await press('Enter');
  await focusIs('Look three hours ahead, as D-01 says.');

  await press('g', 'v');
  await page.getByRole('listbox').waitFor();
  await tabTo(/^4 · Flood alerts/);
  await press('ArrowDown');
  await shows(card(page, 'Selected').getByRole('heading'), 'Phase 6: Offline use');
  await press('+', '+', '+', 'Home');
  await shows(card(page, 'Selected').getByRole('heading'), 'Phase 2: Harbour pages');
  await becomes(() => isInSight(page.locator(':focus')), true);

  await press('g', 'f');
  await page.getByRole('article', { name: 'PROJECT.md' }).waitFor();
  await press('/', 'ArrowDown');
  await focusIs('milestones');
  for (const [key, name] of [
    ['ArrowDown', 'phases'],
    ['ArrowLeft', 'phases'],
    ['ArrowDown', 'threads'],
    ['ArrowUp', 'phases'],
    ['ArrowRight', 'phases'],
    ['ArrowRight', '03-tide-forecasts'],
    ['Enter', '03-tide-forecasts'],
    ['ArrowDown', '03-01-PLAN.md'],
    ['Enter', '03-01-PLAN.md'],
    ['ArrowLeft', '03-tide-forecasts'],
  ]) {
    await press(key);
    await focusIs(name);
  }
  await page.getByRole('article', { name: '03-01-PLAN.md' }).waitFor();
  await press('/');
  await page.keyboard.type('high water');
  await shows(page.locator('mark'), 'high water');
  await press('ArrowDown', 'Enter');
  await shows(page.locator('[data-target]'), 'D-01: An alert goes out three hours before high water');

  await press('?');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).waitFor();
  await press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
});

test('every view fits a window of 380 pixels, and every control has a name', async (t) => {
  const long = { '.planning/todos/pending/long.md': `---\ntitle: ${'unbroken'.repeat(30)}\n---\n` };
  const server = await startServer(t, sdk, tidewatch(long));
  const page = await visit(t, server.address, { viewport: { width: 380, height: 700 } });
  await eachView(page, server, async (view) => {
    const wide = await page
      .locator('html, main, .sidebar, .reader, .card, .stage')
      .evaluateAll((all) =>
        all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className || box.tagName),
      );
    assert.deepEqual(wide, [], view);
    assert.ok(await isInSight(page.getByRole('link', { name: 'Chat' })), view);
    const tree = await page.locator('body').ariaSnapshot();
    assert.deepEqual(
      tree.match(/^\s*- (?:button|link|searchbox|img|option|treeitem|progressbar|listbox)(?! ")\b.*/gm),
      null,
      view,
    );
  });

  await openView(page, 'Files');
  await page.getByRole('treeitem', { name: 'STATE.md' }).click();
  await page.getByRole('heading', { name: 'Project State' }).waitFor();
  assert.equal(await page.getByRole('tree').isVisible(), false);
  await page.getByRole('link', { name: 'All files' }).click();
  await page.getByRole('tree').waitFor();
});

/** Runs in the page. The texts whose contrast with all that is painted behind them is under 4.5. */
const FAINT_TEXTS = `(() => {
  const brush = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  const luminance = (colours) => {
    for (const colour of colours) {
      brush.fillStyle = colour;
      brush.fillRect(0, 0, 1, 1);
    }
    const [r, g, b] = [...brush.getImageData(0, 0, 1, 1).data].map((c) => ((c / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => (element ? [...behind(element.parentElement), getComputedStyle(element).backgroundColor] : []);
  return [...document.querySelectorAll('#app :not(svg *)')]
    .filter((element) => element.checkVisibility() && [...element.childNodes].some((node) => node.data?.trim()))
    .filter((element) => {
      const pair = [luminance(behind(element)), luminance([getComputedStyle(element).color])];
      return Math.max(...pair) / Math.min(...pair) < 4.5;
    })
    .map((element) => element.textContent);
})()`;

test('the theme follows the system until one is chosen, and text is legible in both', async (t) => {
  const server = await startServer(t, sdk, tidewatch());
  const page = await visit(t, server.address, { colorScheme: 'dark' });
  const isDark = () =>
    page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]) < 64);
  const legible = async (view) => assert.deepEqual(await page.evaluate(FAINT_TEXTS), [], view);
  assert.equal(await isDark(), true);
  await eachView(page, server, legible);
  await page.getByRole('button', { name: 'Theme: system' }).click();
  await page.reload();
  await page.getByRole('button', { name: 'Theme: light' }).waitFor();
  assert.equal(await isDark(), false);
  await eachView(page, server, legible);
});
