import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { releaseOf } from '../../../scripts/release.ts';
import { fingerprint } from '../../../sdk/src/project/fingerprint.ts';
import { larder, PHASE_DIR, ROADMAP, STATE } from '../../support/fixtures.ts';
import { runNode } from '../../support/processes.ts';
import { REPO, sandbox } from '../../support/sandbox.ts';
import { eventually, installedSdk, refusal, startServer } from '../../support/server.ts';

const sdk = installedSdk();
const serve = (t, box = sandbox(larder()), options = {}) => startServer(t, sdk, box, options);
const isChange = ({ name }) => name === 'change';

test("the installed copy tells the package's version and the commit that it was built from", async (t) => {
  const { version, revision } = (await (await serve(t)).get('/api/version')).body;
  assert.equal(version, JSON.parse(readFileSync(join(REPO, 'package.json'), 'utf8')).version);
  assert.equal(revision, releaseOf(REPO, version).revision);
});

test('a release names its own commit, in a checkout or an archive of it, and no other', () => {
  const marks = ['.gitattributes', 'scripts/revision.txt'].map((path) => [path, readFileSync(join(REPO, path))]);
  const box = sandbox({ ...Object.fromEntries(marks), 'scripts/revision.txt': '$Format:%H$\n', 'copy/a': '' });
  const unknown = { version: '1.0.0', revision: null, dirty: false };
  assert.deepEqual(releaseOf(box.root, '1.0.0'), unknown);
  const revision = box.initGit().git('rev-parse', 'HEAD');
  assert.deepEqual(releaseOf(box.root, '1.0.0'), { ...unknown, revision });
  assert.deepEqual(releaseOf(join(box.root, 'copy'), '1.0.0'), unknown);
  box.git('archive', '--output', join(box.outer, 'a.tar'), 'HEAD');
  execFileSync('tar', ['-xf', join(box.outer, 'a.tar'), '-C', box.home]);
  assert.deepEqual(releaseOf(box.home, '1.0.0'), { ...unknown, revision });
  box.write({ 'new.ts': '' });
  assert.equal(releaseOf(box.root, '1.0.0').dirty, true);
});

test('a port in use and each bad option stop it with the cause', async (t) => {
  const box = sandbox(larder());
  const { port } = (await serve(t, box)).url;
  for (const [reason, args, env] of [
    ['port_in_use', ['--port', port], { GSD_WEB_AUTH_TOKEN: 'short' }],
    ['usage', ['--port', '65536']],
    ['usage', ['--port', 'x']],
    ['usage', ['--permissions', 'root']],
    ['usage', ['--allow-host', 'https://plans.test']],
    ['usage', ['--open-sesame']],
    ['file_not_found', ['absent']],
    ['workstream_not_found', ['--ws', 'absent']],
    ['usage', [], { GSD_WEB_SHUTDOWN_GRACE_MS: '30s' }],
    ['usage', [], { GSD_WEB_AUTH_TOKEN: 'two words' }],
  ]) {
    const { code, stdout, stderr } = await runNode(box, [sdk, 'server', '--no-open', '--json-errors', ...args], {
      env,
    });
    assert.deepEqual([code, stdout, JSON.parse(stderr).reason], [1, '', reason], args.join(' '));
    if (reason === 'port_in_use') assert.ok(stderr.includes(port));
  }
});

test('it serves the project that holds the folder given, and each workstream on request', async (t) => {
  const stream = { '.planning/workstreams/api/ROADMAP.md': ROADMAP, '.planning/workstreams/api/STATE.md': STATE };
  const box = sandbox({ ...larder(stream), 'src/': '' });
  const server = await serve(t, sandbox(), { args: [join(box.root, 'src')] });
  assert.deepEqual((await server.get('/api/session')).body, {
    project: 'project',
    root: box.root,
    workstreams: ['api'],
    workstream: null,
    allow_run: false,
    permissions: 'normal',
    runtime: null,
  });
  const next = async (more) => (await server.query('view.overview', {}, more)).body.next.line;
  assert.deepEqual([await next(''), await next('&ws=api')], ['/gsd-plan-phase 2', '/gsd-discuss-phase 2']);
});

test('the stream announces a project that appears, changes, goes and comes back, and is silent otherwise', async (t) => {
  const box = sandbox();
  const server = await serve(t, box);
  assert.equal((await server.query('view.overview')).body.has_planning, false);
  const [stream, other] = [await server.listen(), await server.listen()];
  other.close();
  for (const act of [
    () => box.write(larder()),
    () => box.write({ [`${PHASE_DIR}/a.md`]: '' }),
    () => rmSync(join(box.root, '.planning'), { recursive: true }),
    () => box.write(larder()),
  ]) {
    act();
    await stream.next(isChange);
  }
  // Long enough for several looks.
  await sleep(1_000);
  const count = stream.events.length;
  box.write({ 'src/a.js': '' });
  await server.query('view.overview');
  await sleep(1_000);
  assert.equal(stream.events.length, count);

  stream.close();
  const again = await server.listen();
  box.write({ '.planning/STATE.md': '' });
  await again.next(isChange);
});

test('any change to the planning files or the git head is seen, and nothing else', () => {
  const box = sandbox(larder());
  const at = (path) => join(box.root, path);
  const worktree = join(box.outer, 'linked');
  const sees = (act, cwd = box.root) => {
    const before = fingerprint({ cwd, home: box.home });
    act();
    return fingerprint({ cwd, home: box.home }) !== before;
  };
  const commit = (...where) => box.git(...where, 'commit', '--allow-empty', '--message', 'more');
  for (const act of [
    () => box.write({ '.planning/STATE.md': STATE.replace('Phase: 2', 'Phase: 3') }),
    () => mkdirSync(at('.planning/empty')),
    () => renameSync(at(PHASE_DIR), at(`${PHASE_DIR}-2`)),
    () => box.write({ [`${PHASE_DIR}-2/plans/a.md`]: '' }),
    () => box.write({ '.planning/.runtime/runs/journal.jsonl': '' }),
    () => box.initGit(),
    () => commit(),
    () => box.git('switch', '--create', 'topic/a'),
    () => box.git('switch', '--detach', 'HEAD~'),
    () => commit(),
  ])
    assert.ok(sees(act), String(act));
  for (const act of [
    () => box.write({ 'a.js': '' }),
    () => box.git('add', 'a.js'),
    () => box.git('worktree', 'add', worktree, 'main'),
  ])
    assert.ok(!sees(act), String(act));
  box.git('pack-refs', '--all');
  assert.ok(sees(() => commit('-C', worktree), worktree));
});

/** A request that the server has begun on, and whose body is still to come. */
async function heldRequest(server) {
  const sent = server.begin('/api/run/answer', {
    method: 'POST',
    headers: { 'content-length': 2, expect: '100-continue' },
  });
  sent.flushHeaders();
  await once(sent, 'continue');
  return sent;
}

async function draining(t, grace) {
  const box = sandbox(larder());
  const server = await serve(t, box, {
    args: ['--allow-run'],
    env: { PATH: box.home, GSD_WEB_SHUTDOWN_GRACE_MS: grace },
  });
  await server.listen();
  const held = await heldRequest(server);
  server.child.kill('SIGTERM');
  await eventually(() => server.stderr.includes('Stopping'));
  return { server, held };
}

test('after SIGTERM new work gets 503, an open request is answered, and an open stream holds nothing up', async (t) => {
  const { server, held } = await draining(t, '3600000');
  for (const route of ['healthz', 'ready', 'session', 'events', 'query/view.files'])
    assert.equal(refusal(await server.get(`/api/${route}`)), '503 shutting_down');
  assert.equal(refusal(await server.post('/api/run', { verb: 'auto' })), '503 shutting_down');
  // Past the time for which even an idle server stays.
  await sleep(1_500);
  assert.equal(refusal(await held.end('{}').answer()), '400 sdk_missing_arg');
  assert.deepEqual(await server.exited, { code: 0, signal: null });
});

test('a request that never ends is cut off by the grace period, or by a second signal', async (t) => {
  const short = await draining(t, '200');
  assert.deepEqual(await short.server.exited, { code: 0, signal: null });
  const long = await draining(t, '3600000');
  long.server.child.kill('SIGINT');
  assert.deepEqual(await long.server.exited, { code: 0, signal: null });
  assert.doesNotMatch(short.server.stderr + long.server.stderr, /bug/);
});
