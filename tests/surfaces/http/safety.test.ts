import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { allQueries } from '../../../sdk/src/query/registry.ts';
import { accessFor, isOwnHost } from '../../../sdk/src/surfaces/http/access.ts';
import { larder, PHASE_DIR, plan } from '../../support/fixtures.ts';
import { KILL_AT, runNode } from '../../support/processes.ts';
import { sandbox } from '../../support/sandbox.ts';
import { eventually, installedSdk, refusal, startServer } from '../../support/server.ts';

const sdk = installedSdk();
const serve = (t, box = sandbox(larder()), options = {}) => startServer(t, sdk, box, options);
const queries = await allQueries();
const served = queries.filter((query) => query.served);

test('it listens on 127.0.0.1, and prints a new token in the fragment each time', async (t) => {
  const [first, second] = [await serve(t), await serve(t)];
  assert.match(first.address, /^http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{43}$/);
  assert.notEqual(first.token, second.token);
  assert.equal(first.stderr.includes(first.token), false);
});

test('every API route but three needs the whole token, in the header', async (t) => {
  const token = 'a+b/c=&"<token>#%1';
  const server = await serve(t, undefined, { env: { GSD_WEB_AUTH_TOKEN: token } });
  assert.equal(server.token, token);
  const wrong = [undefined, '', 'Bearer', token, `Basic ${token}`, `Bearer ${token}x`, `Bearer ${token.slice(0, -1)}`];
  const routes = [
    'session',
    'events',
    'run',
    'query/view.files',
    'nothing',
    `session?token=${encodeURIComponent(token)}`,
  ];
  for (const authorization of wrong) {
    for (const route of routes)
      assert.equal(refusal(await server.get(`/api/${route}`, { authorization })), '401 unauthorized');
    for (const route of ['run', 'run/answer', 'run/stop'])
      assert.equal(refusal(await server.post(`/api/${route}`, {}, { authorization })), '401 unauthorized');
  }
  for (const path of [
    '/%61pi/session',
    '/x/../api/session',
    '//api/session',
    '/API/session',
    '/api/healthz/../session',
  ])
    assert.match(refusal(await server.get(path, { authorization: undefined })), /^40[14] /, path);
  assert.equal((await server.get('/api/session', { authorization: `bearer ${token}` })).body.project, 'project');
});

test('the routes that need no token tell nothing of the project', async (t) => {
  const server = await serve(t);
  const open = async (route) => (await server.get(`/api/${route}`, { authorization: undefined })).body;
  assert.deepEqual([await open('healthz'), await open('ready')], [{ ok: true }, { ok: true }]);
  assert.deepEqual(Object.keys(await open('version')), ['version', 'revision', 'dirty']);
});

test('a foreign Host or Origin is refused on every route, even with the token', async (t) => {
  const server = await serve(t, undefined, { args: ['--allow-host', 'Plans.test'] });
  const { port, origin } = server.url;
  const foreign = [
    ...['evil.test', `evil.test:${port}`, '127.0.0.1.evil.test', `localhost.evil.test:${port}`, '192.0.2.1'].map(
      (host) => ({ host }),
    ),
    ...['http://evil.test', 'null', 'http://127.0.0.1:1', `${origin}.evil.test`, ''].map((each) => ({ origin: each })),
  ];
  for (const headers of foreign) {
    for (const path of ['/', '/api/healthz', '/api/session', '/api/events'])
      assert.equal(refusal(await server.get(path, headers)), '403 forbidden', JSON.stringify(headers));
    assert.equal(refusal(await server.post('/api/run/stop', {}, headers)), '403 forbidden');
  }
  assert.equal(refusal(await server.get('/api/session', { host: 'evil.test@127.0.0.1' })), '400 usage');
  const own = [
    { origin },
    { host: `LOCALHOST:${port}` },
    { host: '[::1]:9000' },
    { host: 'plans.test', origin: 'https://plans.test' },
  ];
  for (const headers of own) assert.equal((await server.get('/api/session', headers)).status, 200);
});

test("beyond loopback, Host may be the machine's name, and on a wildcard any address, but no other name", () => {
  const hosts = [
    '192.0.2.1:80',
    '192.0.2.2',
    '[2001:db8::1]:80',
    'Desk',
    'evil.test',
    '192.0.2.1.evil.test',
    undefined,
  ];
  const accepted = (address) => hosts.filter((host) => isOwnHost(accessFor('t', address, [], 'desk'), host));
  assert.deepEqual(accepted('127.0.0.1'), []);
  assert.deepEqual(accepted('192.0.2.1'), ['192.0.2.1:80', 'Desk']);
  for (const wildcard of ['0.0.0.0', '::']) assert.deepEqual(accepted(wildcard), hosts.slice(0, 4));
});

test('every answer has the strict policy, none allows another origin, and no other file is served', async (t) => {
  const server = await serve(t);
  const strays = ['/lib/sdk.pack', '/install.json', '/../install.json', '/.planning/STATE.md', '/web.js/../server.cjs'];
  for (const path of strays) assert.equal(refusal(await server.get(path)), '404 not_found');
  for (const path of ['/', '/web.js', '/api/healthz', '/api/query/view.files', '/api/nothing']) {
    const { headers } = await server.get(path);
    assert.match(
      headers['content-security-policy'],
      /^default-src 'none'; script-src 'self'; style-src 'self';.*frame-ancestors 'none'/,
    );
    assert.doesNotMatch(headers['content-security-policy'], /unsafe|\*|https?:/);
    assert.deepEqual(
      [headers['x-content-type-options'], headers['access-control-allow-origin']],
      ['nosniff', undefined],
    );
  }
});

test('a served query gives what the command line gives, and no other query runs', async (t) => {
  const box = sandbox(larder({ '.planning/config.json': '{"workflow":{"skip_discuss":"maybe"}}' }));
  const server = await serve(t, box);
  const before = box.snapshot();
  const { body, headers } = await server.query('route.next-action', { phase: '3' });
  assert.deepEqual(body, JSON.parse((await runNode(box, [sdk, 'query', 'route.next-action', '3'])).stdout));
  const { headers: warned } = await server.query('view.roadmap');
  assert.match(JSON.parse(decodeURIComponent(warned['gsd-warnings']))[0], /skip_discuss/);
  assert.equal(headers['cache-control'], 'no-store');
  assert.deepEqual(
    served.filter(({ writes, usesNetwork }) => writes || usesNetwork),
    [],
  );
  for (const { name, aliases = [] } of queries.filter((query) => !query.served))
    for (const spelling of [name, ...aliases])
      assert.equal(refusal(await server.query(encodeURIComponent(spelling))), '403 forbidden', spelling);
  assert.deepEqual(box.snapshot(), before);
});

test('bad input is refused with its cause', async (t) => {
  const server = await serve(t);
  for (const [path, expected] of [
    ['nothing', '404 sdk_unknown_command'],
    ['view.file?input={', '400 usage'],
    ['view.file?input=[]', '400 usage'],
    ['view.file', '400 sdk_missing_arg'],
    ['view.file?path=STATE.md', '400 usage'],
    ['view.files?input={"textFile":"x"}', '400 usage'],
    ['view.files?ws=../..', '400 usage'],
    ['view.files?ws=other', '404 workstream_not_found'],
    ['view.phase?input={"phase":"9"}', '404 phase_not_found'],
    ['%E0%A4%A', '404 sdk_unknown_command'],
  ])
    assert.equal(refusal(await server.get(`/api/query/${path}`)), expected, path);
  for (const route of ['run', 'run/answer', 'run/stop'])
    assert.equal(refusal(await server.post(`/api/${route}`, { verb: 'auto' })), '403 feature_disabled');
  assert.equal(refusal(await server.get('/api/run')), '403 feature_disabled');
});

const SECRET = 'CANARY';
/** Whatever kind of planning file this is taken for, it shows the secret. */
const BAIT = `---\nstatus: ${SECRET}\ntitle: ${SECRET}\n---\n# ${SECRET}\n\nStatus: ${SECRET}\n\n### Phase 2: ${SECRET}\n**Goal**: ${SECRET}\n\n## Blockers\n\n- ${SECRET}\n- [ ] **SHARE-01**: ${SECRET}\n\n## v9.0 ${SECRET}\n\n<decisions>\n- **D-01:** ${SECRET}\n</decisions>\n<objective>${SECRET}</objective>\n`;

/** What every served query answers, with each of some words in all of its text fields. */
async function allAnswers(server, words) {
  const answers = [];
  for (const { name, input } of served) {
    const fields = Object.keys(input).filter((key) => input[key].kind === 'text' && !input[key].options);
    const inputs = [{}, ...fields.flatMap((key) => words.map((word) => ({ [key]: word })))];
    for (const each of inputs) {
      const { text, headers, body } = await server.query(name, each);
      assert.notEqual(body?.reason, 'unknown', text);
      answers.push({ name, each, text: text + headers['gsd-warnings'] });
    }
  }
  return answers;
}
const leaks = (answers) => answers.filter(({ text }) => text.includes(SECRET));

test('no link leads a served query out of .planning/, whichever file it stands for', async (t) => {
  const files = [
    ...['STATE', 'ROADMAP', 'REQUIREMENTS', 'PROJECT', 'MILESTONES', 'threads/a', 'todos/pending/a'].map(
      (name) => `.planning/${name}.md`,
    ),
    ...['02-CONTEXT', '02-01-PLAN'].map((name) => `${PHASE_DIR}/${name}.md`),
    '.planning/milestones/v0.9-ROADMAP.md',
  ];
  const box = sandbox({
    ...larder(Object.fromEntries(files.map((path) => [path, '']))),
    ...larder(),
    '.env': BAIT,
    'src/notes.md': BAIT,
  });
  box.write({
    '.planning/.runtime/kept.md': BAIT,
    '.planning/spike/.env': BAIT,
    '../outside.md': BAIT,
    [`src/phase/${SECRET}-PLAN.md`]: plan(),
  });
  // Without git, the many calls take far less time.
  const server = await serve(t, box, { env: { PATH: box.home } });
  for (const path of files) {
    const [file, original] = [join(box.root, path), box.read(path)];
    const words = ['2', path, 'SHARE-01', 'anary'];
    writeFileSync(file, BAIT);
    assert.notDeepEqual(leaks(await allAnswers(server, [path])), [], 'as a real file, it shows');
    const targets = path.includes('STATE')
      ? ['.env', '../outside.md', '.planning/.runtime/kept.md', '.planning/spike/.env']
      : [];
    for (const target of ['src/notes.md', ...targets]) {
      rmSync(file);
      symlinkSync(join(box.root, target), file);
      assert.deepEqual(leaks(await allAnswers(server, words)), [], `${path} -> ${target}`);
    }
    rmSync(file);
    writeFileSync(file, original);
  }
  symlinkSync('../../src/phase', join(box.root, '.planning/phases/03-recipes'));
  assert.deepEqual(leaks(await allAnswers(server, ['3', 'src/phase', '.planning/phases/03-recipes'])), []);
});

test('a link in the place of a lock, a log or a pointer is not so much as opened', async (t) => {
  const box = sandbox(larder({ '.env': BAIT })).initGit();
  const preload = join(import.meta.dirname, '../../support/log-reads.cjs');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, READ_LOG: join(box.outer, 'reads') };
  const server = await serve(t, box, { env });
  const runtime = ['.lock', '/transaction/log', '/runs/journal.jsonl', '/runs/runner.lock'].map(
    (end) => `.runtime${end}`,
  );
  for (const name of [
    ...runtime,
    'STATE.md.lock',
    'config.json',
    'active-workstream',
    'HANDOFF.json',
    'WAITING.json',
  ]) {
    const link = join(box.root, '.planning', name);
    box.write({ [`.planning/${name}`]: '' });
    rmSync(link);
    symlinkSync(join(box.root, '.env'), link);
    await allAnswers(server, []);
    await server.get('/api/session');
    assert.equal(box.read('../reads').includes(join(box.root, '.env')), false, name);
    rmSync(link);
  }
  assert.ok(box.read('../reads').includes(join(box.root, '.planning/STATE.md')), 'reads are logged');
});

test('no path reads outside .planning/, nor .runtime/, nor a key', async (t) => {
  const config = `{"brave_search":"${SECRET}-0001","review":{"api_key":"${SECRET}-0002"}}`;
  const box = sandbox({
    ...larder({
      '.planning/config.json': config,
      '.planning/workstreams/w/config.json': `${config},`,
      '.planning/config.json.recovered': config,
    }),
    ...Object.fromEntries(
      ['.env', '.planning-old/a.md', '../outside.md', '.planning/.runtime/a.md', '.planning/spike/.git/config'].map(
        (path) => [path, BAIT],
      ),
    ),
  });
  symlinkSync('config.json', join(box.root, '.planning/notes.md'));
  symlinkSync('.runtime', join(box.root, '.planning/door'));
  const server = await serve(t, box);
  const refused = {
    '403 path_outside_project': [
      '../.env',
      '.planning/../.env',
      join(box.root, '.env'),
      '../../outside.md',
      '../.planning-old/a.md',
      '../absent',
    ],
    '403 path_refused': [
      '.runtime/a.md',
      '.planning/phases/../.runtime/a.md',
      'door/a.md',
      'notes.md',
      'spike/.git/config',
    ],
    '404 file_not_found': ['..%2fnotes', '..\\notes'],
    '400 usage': ['STATE.md\0'],
    '422 config_parse_failed': ['workstreams/w/config.json'],
  };
  for (const [expected, paths] of Object.entries(refused))
    for (const path of paths) assert.equal(refusal(await server.query('view.file', { path })), expected, path);
  const { body } = await server.query('view.file', { path: 'config.json' });
  assert.deepEqual(
    [body.masked, JSON.parse(body.text)],
    [true, { brave_search: '****0001', review: { api_key: '****0002' } }],
  );
  assert.deepEqual(
    leaks(await allAnswers(server, [...Object.values(refused).flat(), 'config.json.recovered', 'anary'])),
    [],
  );
});

test('.planning may be a link to a folder of the project, but not to the project itself', async (t) => {
  const box = sandbox({ ...larder(), 'notes.md': BAIT });
  renameSync(join(box.root, '.planning'), join(box.root, 'plans'));
  symlinkSync('plans', join(box.root, '.planning'));
  const server = await serve(t, box);
  assert.equal((await server.query('view.overview')).body.next.line, '/gsd-plan-phase 2');
  assert.match((await server.query('view.file', { path: 'PROJECT.md' })).body.text, /^# Larder/);
  rmSync(join(box.root, '.planning'));
  symlinkSync('.', join(box.root, '.planning'));
  assert.equal(refusal(await server.query('view.file', { path: 'notes.md' })), '403 path_outside_project');
});

test('an interrupted change is reported, and not undone', async (t) => {
  let box = sandbox();
  for (let step = 4; !box.exists('.planning/.runtime/transaction/log'); step += 3) {
    box = sandbox(larder());
    const killed = await runNode(box, ['--require', KILL_AT, sdk, 'query', 'phase.add', 'More'], {
      env: { KILL_AT: String(step) },
    });
    assert.ok(killed.signal, 'some kill leaves the log');
  }
  const before = box.snapshot();
  const server = await serve(t, box);
  await allAnswers(server, ['2']);
  const { findings } = (await server.query('view.overview')).body.doctor;
  assert.ok(findings.some(({ code }) => code === 'transaction_unfinished'));
  assert.deepEqual(box.snapshot(), before);
});

test('the browser is opened through a private file, with the token in no argument or variable', {
  skip: process.platform === 'win32',
}, async (t) => {
  const box = sandbox(larder());
  const [bin, told] = [join(box.outer, 'bin'), join(box.outer, 'told')];
  box.write({ '../bin/': '' });
  const opener = `#!/bin/sh\n{ echo "$@"; /usr/bin/env; echo end; } > '${told}'\n`;
  for (const name of ['xdg-open', 'open']) writeFileSync(join(bin, name), opener, { mode: 0o755 });
  const env = { PATH: bin, TMPDIR: box.outer, GSD_WEB_AUTH_TOKEN: 'a-token-that-is-long-enough' };
  const server = await serve(t, box, { open: true, env });
  const seen = await eventually(
    () => box.exists('../told') && box.read('../told').endsWith('end\n') && box.read('../told'),
  );
  const [file] = seen.split('\n');
  assert.equal(seen.includes(server.token), false);
  assert.deepEqual(
    [file, dirname(file)].map((path) => statSync(path).mode & 0o777),
    [0o600, 0o700],
  );
  assert.ok(readFileSync(file, 'utf8').includes(`url=${server.address}"`));
  server.child.kill('SIGINT');
  await server.exited;
  assert.equal(statSync(dirname(file), { throwIfNoEntry: false }), undefined);

  const without = await serve(t, box, { open: true, env: { ...env, PATH: box.home } });
  await eventually(() => without.stderr.includes('No browser was opened'));
  assert.equal((await without.get('/api/ready')).status, 200);
});
