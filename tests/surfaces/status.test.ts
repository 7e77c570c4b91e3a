import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { main } from '../../sdk/src/surfaces/cli/main.ts';
import { larder, ROADMAP, STATE } from '../support/fixtures.ts';
import { runNode, SDK } from '../support/processes.ts';
import { project } from '../support/project.ts';
import { DIST } from '../support/sandbox.ts';

const withBlockers = (...texts) => ({
  '.planning/STATE.md': STATE.replace(
    'Concerns\n\nNone yet.',
    `Concerns\n\n${texts.map((text) => `- ${text}`).join('\n')}`,
  ),
});

/** What is printed to a terminal of that many columns, or with none to a pipe. */
async function status(box, columns, env = {}) {
  let printed = '';
  const stdout = (text) => {
    printed += text;
  };
  const terminal = { cwd: box.root, home: box.home, env: { ...box.env, ...env }, assets: DIST, now: () => new Date() };
  assert.equal(await main(['status'], { ...terminal, stdout, stderr: assert.fail, columns: () => columns }), 0);
  return printed;
}

test('piped, it is plain text that ends with the next command', async () => {
  const box = project(
    larder({ ...withBlockers('**Mail**: down', 'b', 'c', 'd'), '.planning/todos/pending/a.md': '# A\n' }),
  );
  const { code, stdout } = await runNode(box, [SDK, 'status']);
  assert.equal(code, 0);
  assert.match(
    stdout,
    /^Larder\n\nMilestone +v1\.0 Kitchen\nProgress +\[█{7}░{13}\] 33%\n +1 of 3 phases done, 1 of 1 plan run\n/,
  );
  assert.match(stdout, /^Phase +2 Sharing · Ready to plan$/m);
  assert.match(stdout, /^Blockers +- Mail: down\n +- b\n +- c\n +and 1 more$/m);
  assert.match(stdout, /^Open +1 todo\nNext +\/gsd-plan-phase 2\n.*\n$/m);
});

test('colour follows the terminal, FORCE_COLOR and above both NO_COLOR, and changes no text', async () => {
  const box = project(larder());
  const plain = await status(box);
  for (const [columns, env, expected] of [
    [200, {}, true],
    [200, { NO_COLOR: '' }, true],
    [200, { NO_COLOR: '1' }, false],
    [200, { TERM: 'dumb' }, false],
    [200, { FORCE_COLOR: '0' }, false],
    [undefined, { FORCE_COLOR: '1' }, true],
    [undefined, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
  ]) {
    const printed = await status(box, columns, env);
    assert.deepEqual(
      [printed.includes('\x1b['), stripVTControlCharacters(printed)],
      [expected, plain],
      JSON.stringify(env),
    );
  }
});

test('no line is wider than the terminal, and no word is lost', async () => {
  const box = project(larder(withBlockers('漢字'.repeat(30), `A long path ${'a/'.repeat(50)}`)));
  const words = (text) => text.replace(/[\s█░]/g, '');
  const whole = words(await status(box));
  for (const width of [20, 49, 50, 80]) {
    const printed = await status(box, width, { NO_COLOR: '1' });
    assert.equal(Math.max(...printed.split('\n').map((line) => line.replace(/[漢字]/g, '..').length)), width);
    assert.equal(words(printed), whole);
  }
  assert.equal(await status(box, undefined, { COLUMNS: '49' }), await status(box, 49, { NO_COLOR: '1' }));
});

test('nothing from a file can drive the terminal', async () => {
  const hostile = 'a\x1b[2Jb\x1b]0;title\x07c\x9b31md\x08e\u202ef';
  const box = project(
    larder({
      ...withBlockers(hostile),
      '.planning/PROJECT.md': `# ${hostile}\n`,
      '.planning/ROADMAP.md': ROADMAP.replaceAll('Sharing', hostile),
      [`.planning/phases/${hostile}/`]: '',
    }),
  );
  const printed = await status(box);
  assert.doesNotMatch(printed.replaceAll('\n', ''), /[\p{Cc}\p{Cf}]/u);
  for (const place of [/^abcdef$/m, /^Phase +2 abcdef/m, /^Blockers +- abcdef$/m]) assert.match(printed, place);
});

test('with no project it says how to start one, and with a broken file what was not read', async () => {
  assert.match(await status(project()), /^Next +\/gsd-new-project$/m);
  assert.match(
    await status(project(larder({ '.planning/config.json': '{' }))),
    /^Not read +- \.planning\/config\.json is not valid JSON/m,
  );
  const { code, stderr } = await project().cli('status', '--json-errors', 'now');
  assert.deepEqual([code, JSON.parse(stderr).reason], [1, 'usage']);
});
