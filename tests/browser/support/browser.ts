import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { chromium } from 'playwright-core';
import { sandbox } from '../../support/sandbox.ts';

/** Only keeps a failure from hanging. */
const PATIENCE_MS = 60_000;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found =
    process.env.GSD_BROWSER || names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert.ok(found, 'The browser tests need Chromium. Put it on PATH, or give its path in GSD_BROWSER.');
  return found;
}

export const browser = await chromium.launch({
  executablePath: findChromium(),
  env: sandbox().env,
  args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
});
after(() => browser.close());

/**
 * Opens an address in a fresh profile. When `t` ends, it fails if any of its pages threw, broke the content security
 * policy, opened a dialog or asked another origin for anything.
 */
export async function visit(t, address, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    locale: 'en-US',
    timezoneId: 'UTC',
    ...options,
  });
  const faults = [];
  context.setDefaultTimeout(PATIENCE_MS);
  context.on('weberror', (error) => faults.push(error.error().stack));
  context.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  context.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  context.on('request', (request) => {
    const url = new URL(request.url());
    if (url.origin !== new URL(address).origin && url.protocol !== 'data:') faults.push(`request: ${url}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  await page.goto(address);
  return page;
}

/** A server's address for a view, such as `roadmap?phase=4`, with its token. */
export const at = ({ url, token }, view) => `${url.origin}/#/${view}${view.includes('?') ? '&' : '?'}token=${token}`;

/** Waits for `read` to give what is expected, and fails with the difference if it never does. */
export async function becomes(read, expected) {
  const end = Date.now() + PATIENCE_MS;
  let actual = await read();
  for (; !isDeepStrictEqual(actual, expected) && Date.now() < end; actual = await read()) await sleep(25);
  assert.deepEqual(actual, expected);
}

export const textsOf = async (locator) =>
  (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());

/** Waits for the elements to show these texts, one each. */
export const shows = (locator, ...texts) => becomes(() => textsOf(locator), texts);

export const card = (page, name) => page.getByRole('region', { name, exact: true });

export const openView = (page, name) =>
  page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name }).click();

/** The accessible name, roughly, of what has the focus. */
export const focused = async (page) =>
  (await page.evaluate(() => document.activeElement.ariaLabel)) ?? (await textsOf(page.locator(':focus'))).join();

/** Whether nothing hides the element's middle, and that is in the window. */
export const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
