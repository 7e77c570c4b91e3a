import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { installedSdk, startServer } from '../support/server.ts';
import { ALERTS, state, tidewatch } from '../support/tidewatch.ts';
import { at, becomes, card, isInSight, openView, shows, visit } from './support/browser.ts';

const sdk = installedSdk();

test('the token leaves the address, and outlasts a reload and a link opened in a new tab', async (t) => {
  const server = await startServer(t, sdk, tidewatch());
  const page = await visit(t, server.address);
  const addresses = [];
  page.context().on('request', (request) => addresses.push(request.url()));
  await page.getByRole('heading', { name: 'Tidewatch' }).waitFor();
  assert.equal(page.url(), `${server.url.origin}/`);
  await openView(page, 'Roadmap');
  await page.reload();
  await page.getByText('Flood alerts').waitFor();
  await page.goBack();
  assert.equal(page.url(), `${server.url.origin}/`);

  const other = await page.context().newPage();
  await other.goto(`${server.url.origin}/#/files/${ALERTS}/04-CONTEXT.md?line=7`);
  await shows(other.locator('[data-target]'), 'D-02: Nobody gets two alerts for one tide');
  assert.ok(addresses.length > 0 && !addresses.some((address) => address.includes(server.token)));
  assert.deepEqual(await page.context().storageState(), { cookies: [], origins: [] });
});

test('with no token or a wrong one it shows nothing of the project, and keeps the view for later', async (t) => {
  const server = await startServer(t, sdk, tidewatch());
  const page = await visit(t, `${server.url.origin}/#/roadmap`);
  await shows(page.getByRole('heading'), 'This dashboard needs its token');
  const enter = async (text) => {
    await page.getByLabel('Address or token').fill(text);
    await page.keyboard.press('Enter');
  };
  await enter('wrong');
  await shows(page.getByRole('heading'), 'The server refused this token');
  assert.doesNotMatch(await page.content(), /Flood alerts/);
  await enter(server.address);
  await page.getByText('Flood alerts').waitFor();

  await page.goto(`${server.url.origin}/#token=st%E2%82%ACle`);
  await shows(page.getByRole('heading'), 'The server refused this token');
  await page.goto(at(server, 'activity'));
  await shows(page.getByRole('heading', { level: 1 }), 'Activity');
  assert.equal(page.url(), `${server.url.origin}/#/activity`);
});

test('markup in planning files stays text in every view: nothing runs, and nothing is fetched', async (t) => {
  let connections = 0;
  const trap = createServer((_, response) => response.end()).on('connection', () => connections++);
  await once(trap.listen(0, '127.0.0.1'), 'listening');
  t.after(() => trap.close());
  const far = `http://127.0.0.1:${trap.address().port}`;
  const image = `<img src=${far}/a onerror=window.ran++>`;
  const literal = [
    '<script>window.ran = 1</script>',
    `<script src="${far}/s.js"></script>`,
    image,
    `Inline ${image} and <b onclick="ran=1">bold</b>`,
    `<iframe src="${far}/f"></iframe>`,
    `<link rel="stylesheet" href="${far}/c.css">`,
    `<style>body { background: url(${far}/b) }</style>`,
    `<meta http-equiv="refresh" content="0;url=${far}/r">`,
    '<svg onload="ran=1"><a href="javascript:ran=1">s</a></svg>',
    `<form action="${far}"><input autofocus onfocus="ran=1"></form>`,
    `![remote](${far}/i.png)`,
    '![inline](data:image/svg+xml,x)',
    '[one](javascript:ran=1)',
    '[two](JAVASCRIPT:ran=1)',
    '[three](data:text/html,x)',
    '<javascript:ran=1>',
    '[four][ref]',
    '[ref]: javascript:ran=1',
    '<!-- a comment -->',
  ];
  const more = [
    `| a |\n|---|\n| ${image} |`,
    '<task onclick="ran=1" style="color:red">\nBody\n</task>',
    '<details open ontoggle="ran=1">\nx\n</details>',
    `[The web](${far}/page)`,
  ];
  const box = tidewatch({
    '.planning/MARKUP.md': `---\ntitle: ${image}\n---\n\n${[...literal, ...more].join('\n\n')}\n`,
    '.planning/STATE.md': state(image),
    [`${ALERTS}/04-03-PLAN.md`]: `<objective>\n${image}\n</objective>\n`,
  });
  box.write({ '.planning/ROADMAP.md': box.read('.planning/ROADMAP.md').replaceAll('Gauge map', image) });
  box.git('commit', '--quiet', '--all', '--message', image);
  const server = await startServer(t, sdk, box);
  const page = await visit(t, at(server, 'files/.planning/MARKUP.md'));
  const article = page.getByRole('article');
  await shows(article.getByRole('link'), 'The web');
  assert.equal(await article.getByRole('link').getAttribute('rel'), 'noopener noreferrer');
  const text = await article.innerText();
  for (const written of [...literal, 'onclick="ran=1" style="color:red"']) assert.ok(text.includes(written), written);

  const active = 'script, img, iframe, link, style, meta, form, b, [style], [onclick], [ontoggle], [onload], [src]';
  for (const view of [
    'files/.planning/MARKUP.md',
    'dashboard',
    'roadmap',
    'visualize',
    'visualize/waves',
    'activity/commits',
    'files?q=onerror',
  ]) {
    await page.goto(at(server, view));
    await page.getByRole('heading', { level: 1, name: view.split(/\W/)[0] }).waitFor();
    await page.getByRole('main').getByText('onerror=window.ran').first().waitFor({ state: 'attached' });
    assert.equal(await page.getByRole('main').locator(active).count(), 0, view);
  }
  assert.deepEqual([await page.evaluate(() => window.ran), connections], [undefined, 0]);
});

test('a link to any line of a plan lands on that line', async (t) => {
  const lines = `---
wave: @
# @
must_haves:
  truths:
    - "@"
---

# @

@ **bold**
@ with \`code\`

[ref]: ./STATE.md

- [x] @
  @
  - @

- @

1. @
2. @

> @
> - @

| @ | b |
|---|---|
| @ | b |
| a | b | @ |

<!-- @
@ -->

<details>
<summary>@</summary>

@
</details>

<task type="auto">
  <name>@</name>
  <action>@
    @

    \`\`\`ts
    @

    @
    \`\`\`
  </action>
  <verify><automated>@</automated></verify>
</task>

@`.split('\n');
  const text = lines.map((line, index) => line.replace('@', `L${index + 1}.`)).join('\r\n');
  const server = await startServer(t, sdk, tidewatch({ '.planning/LINES.md': text }));
  const page = await visit(t, at(server, 'dashboard'), { viewport: { width: 1000, height: 400 } });
  await card(page, 'Next step').waitFor();
  const target = page.locator('[data-target]');
  for (const number of lines.flatMap((line, index) => (line.includes('@') ? index + 1 : []))) {
    await page.evaluate((line) => void location.assign(`#/files/.planning/LINES.md?line=${line}`), number);
    await becomes(async () => (await target.allInnerTexts()).join().match(/L\d+\./g), [`L${number}.`]);
    assert.ok(await isInSight(target), `line ${number}`);
  }
});
