import assert from 'node:assert/strict';
import { test } from 'node:test';
import { larder } from '../support/fixtures.ts';
import { project, TODAY } from '../support/project.ts';
import { repository } from '../support/repository.ts';

test('a commit lost to a reset and a file changed in a loop are found, and nothing changes', async () => {
  const box = repository();
  for (const attempt of ['1', '2', '3']) {
    box.commit(`fix: attempt ${attempt}`, { 'a.js': attempt });
    box.commit('docs: note', { '.planning/STATE.md': attempt });
  }
  box.commit('feat: lost work', { 'b.js': 'b' });
  box.git('reset', '--quiet', '--hard', 'HEAD~1');
  const before = box.state();
  const { orphaned, reworked, head_moves } = (await box.query('forensics.history')).git;
  assert.deepEqual([orphaned.length, reworked.length, head_moves.length], [1, 1, 1]);
  assert.match(orphaned[0], /lost work$/);
  assert.match(reworked[0], /^a\.js: 3 commits/);
  assert.deepEqual(box.state(), before);
});

test('with no repository there is still a report path, and it never names an earlier report', async () => {
  const box = project(larder({ [`.planning/forensics/report-${TODAY}.md`]: '# Earlier\n' }));
  assert.deepEqual(await box.query('forensics.history'), {
    report_path: `.planning/forensics/report-${TODAY}-2.md`,
    git: null,
    runs: [],
  });
});
