import assert from 'node:assert/strict';
import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { apiKey, KEY, keyed, mockProviders, OTHER_KEY, PAST } from '../../support/keys.ts';
import { writeFiles } from '../../support/sandbox.ts';

const STORE = '.gsd/agent/auth.json';

test('websearch falls back on a stored Brave key, and shows it nowhere', async (t) => {
  const box = keyed({ brave: apiKey(KEY) });
  const { requests } = await mockProviders(t, box, () => [200, { web: { results: [{ title: `About ${KEY}` }] } }]);
  assert.equal((await box.query('websearch', 'words')).results[0].title, 'About ****');
  const facts = await box.text('init.new-project');
  assert.equal(JSON.parse(facts).brave_search_available, true);
  assert.doesNotMatch(facts + (await box.text('settings.show', 'integrations')), /dummy|KLMN/);
  box.env.BRAVE_API_KEY = OTHER_KEY;
  await box.query('websearch', 'words');
  assert.deepEqual(
    requests.map(({ headers }) => headers['x-subscription-token']),
    [KEY, OTHER_KEY],
  );
});

test('an expired key, or a broken file, leaves the search unavailable', async () => {
  for (const stored of [{ brave: apiKey(KEY, { expires: PAST }) }, `{"brave": ${KEY}`]) {
    const box = keyed(stored);
    assert.equal((await box.query('websearch', 'words')).available, false);
    assert.equal((await box.query('init.new-project')).brave_search_available, false);
  }
});

test('in a project that is the home folder, no query reads, searches or commits the keys', async () => {
  const box = keyed({ groq: apiKey(KEY) });
  const plan = (guess) => `---\nmust_haves:\n  artifacts:\n    - path: ${STORE}\n      contains: ${guess}\n---\n`;
  writeFiles(box.home, { '.planning/right.md': plan('-first-'), '.planning/wrong.md': plan('-other-') });
  box.cwd = box.home;
  box.git('-C', box.home, 'init', '--quiet');
  await box.fails('path_refused', 'thread.create', '--text-file', STORE);
  await box.fails('path_refused', 'frontmatter.get', STORE);
  for (const path of [STORE, '.gsd']) await box.fails('path_refused', 'commit-task', 'Save', path);
  assert.equal(box.git('-C', box.home, 'ls-files'), '');
  const verdict = async (name) => (await box.text('verify.artifacts', `.planning/${name}.md`)).replace(name, '');
  assert.equal(await verdict('right'), await verdict('wrong'));
});

test('nor does any when the store is a link to a plain file in the project', {
  skip: process.platform === 'win32',
}, async () => {
  const box = keyed({ groq: apiKey(KEY) }).initGit();
  mkdirSync(join(box.root, '.planning'));
  renameSync(box.path, join(box.root, 'saved.json'));
  symlinkSync(join(box.root, 'saved.json'), box.path);
  await box.fails('path_refused', 'thread.create', '--text-file', 'saved.json');
  await box.fails('path_refused', 'commit-task', 'Save', 'saved.json');
});
