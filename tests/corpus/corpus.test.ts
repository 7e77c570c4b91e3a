import assert from 'node:assert/strict';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { describe, test } from 'node:test';
import { scanForInjection } from '../../sdk/src/documents/injection.ts';
import { allQueries } from '../../sdk/src/query/registry.ts';
import { changedLines } from '../support/project.ts';
import { DIST, sandbox } from '../support/sandbox.ts';

// Runs the built SDK on copies of real projects. The folder is one project, or holds one in each subfolder.

const corpus = process.env.GSD_CORPUS ?? '';
const { createSdk } = createRequire(import.meta.url)(join(DIST, 'sdk.cjs'));
const queries = await allQueries();
const isProject = (folder) => existsSync(join(folder, '.planning'));
const projects = isProject(corpus)
  ? [corpus]
  : readdirSync(corpus)
      .map((name) => join(corpus, name))
      .filter(isProject);
const expected = existsSync(join(corpus, 'expected.json'))
  ? JSON.parse(readFileSync(join(corpus, 'expected.json'), 'utf8'))
  : {};

test('the folder holds projects, and every one that expected.json names', () => {
  assert.ok(projects.length > 0, `no .planning/ in ${corpus} or its subfolders`);
  assert.deepEqual(
    Object.keys(expected).filter((name) => !projects.includes(join(corpus, name))),
    [],
  );
});

test('the injection scanner raises an alarm in under 1% of the files', (t) => {
  const files = projects.flatMap((folder) =>
    readdirSync(join(folder, '.planning'), { recursive: true })
      .map((path) => join(folder, '.planning', path))
      .filter((path) => statSync(path).isFile()),
  );
  const alarms = files.filter((path) => scanForInjection(readFileSync(path, 'utf8')).length);
  t.diagnostic([`${alarms.length} of ${files.length} files`, ...alarms].join('\n'));
  assert.ok(alarms.length * 100 < files.length);
});

function copyOf(source) {
  const box = sandbox();
  cpSync(join(source, '.planning'), join(box.root, '.planning'), { recursive: true });
  const paths = readdirSync(box.root, { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .sort();
  for (const path of paths) chmodSync(join(box.root, path), 0o755);
  const sdkFor = (workstream) => createSdk({ cwd: box.root, home: box.home, env: box.env, workstream });
  return { ...box, paths, sdk: sdkFor(), sdkFor };
}

/** The inputs to try a query with: one for each phase or file that it can be asked about. */
function inputsFor({ name, input: fields, positional = [] }, { phases, files }) {
  const kind = { plan: 'PLAN', decisions: 'CONTEXT', uat: 'UAT', summary: 'SUMMARY', task: 'PLAN' };
  const ending = Object.entries(kind).find(([word]) => name.includes(word))?.[1] ?? ('plan' in fields ? 'PLAN' : '');
  const ofKind = files.filter((path) => path.endsWith(`${ending}.md`));
  const many = { phase: phases, phaseDir: phases, after: phases, id: phases, file: ofKind, plan: ofKind };
  const keys = Object.keys(fields).filter((key) => fields[key].required || key === positional[0]?.replace('...', ''));
  const varied = keys.find((key) => key in many);
  const sample = ({ kind: type, options }) => options?.[0] ?? { number: 1, list: ['x'], json: {} }[type] ?? 'D-01';
  const fixed = Object.fromEntries(keys.map((key) => [key, sample(fields[key])]));
  return varied ? many[varied].map((value) => ({ ...fixed, [varied]: value })) : [fixed];
}

/** A spread of at most `count` items. */
const some = (items, count) => items.filter((_, index) => index % Math.ceil(items.length / count) === 0);

for (const source of projects) {
  describe(basename(source), () => {
    const facts = expected[basename(source)];

    if (facts) {
      test('every labelled fact matches', async () => {
        const { sdk } = copyOf(source);
        const found = { phase_dirs: {}, decisions: {} };
        for (const folder of Object.keys(facts.phase_dirs ?? {})) {
          const { plans, summaries } = await sdk.query('find-phase', { phase: folder });
          found.phase_dirs[folder] = { plans: plans.length, summaries: summaries.length };
        }
        for (const file of Object.keys(facts.decisions ?? {})) {
          found.decisions[file] = (await sdk.query('decisions.parse', { file })).decisions.map(({ id }) => id);
        }
        if (facts.roadmap_phases) {
          found.roadmap_phases = (await sdk.query('roadmap.analyze', { all: true })).phases.map(({ number }) => number);
        }
        assert.deepEqual(found, { phase_dirs: {}, decisions: {}, ...facts });
      });
    }

    test('no read query or dry run crashes, or changes a file', async (t) => {
      const box = copyOf(source);
      const before = box.snapshot();
      const workstreams = box.paths.flatMap((path) => /^\.planning\/workstreams\/([^/.]+)$/.exec(path)?.[1] ?? []);
      const folders = box.paths.filter((path) => /[/-]phases\/[^/]+$/.test(path) && before[path] === '/');
      const numbers = folders.map((path) => basename(path).split('-')[0]);
      const files = box.paths.filter((path) => path.endsWith('.md'));
      const crashes = [];
      let answered = 0;
      for (const sdk of [box.sdk, ...workstreams.map(box.sdkFor)]) {
        for (const query of queries.filter(({ writes, input }) => !writes || 'dryRun' in input)) {
          const phases = query.writes ? some(numbers, 3) : [...some(folders, 12), ...some(numbers, 4)];
          for (const input of inputsFor(query, { phases, files: query.writes ? some(files, 3) : files })) {
            const reason = await sdk.query(query.name, query.writes ? { ...input, dryRun: true } : input).then(
              () => undefined,
              (error) => error,
            );
            if (!reason) answered++;
            else if (['unknown', 'io_failed', 'limit_exceeded'].includes(reason.reason))
              crashes.push(`${query.name} ${JSON.stringify(input)}: ${reason.message}`);
          }
        }
      }
      t.diagnostic(`${answered} calls answered`);
      assert.ok(answered > 100);
      assert.deepEqual(crashes, []);
      assert.deepEqual(box.snapshot(), before);
    });

    test('the roadmap view has each phase folder once, and a phase in hand is covered as its gates say', async () => {
      const { sdk, paths, root } = copyOf(source);
      const { milestones, problems } = await sdk.query('view.roadmap');
      const phases = milestones.flatMap((milestone) => milestone.phases);
      const listed = phases.flatMap(({ directory }) => directory ?? []);
      const folders = paths.filter(
        (path) =>
          /^\.planning\/(?:milestones\/[^/]+-)?phases\/\d[^/]*$/.test(path) && statSync(join(root, path)).isDirectory(),
      );
      assert.deepEqual([problems, folders.filter((path) => !listed.includes(path))], [[], []]);
      assert.equal(new Set(phases.map(({ ref }) => ref)).size, phases.length);
      const open = milestones
        .filter(({ current, status }) => current && status === 'active')
        .flatMap((milestone) => milestone.phases);
      for (const { ref: phase } of open) {
        const { decisions, requirements } = await sdk.query('view.phase', { phase });
        for (const [items, gate] of [
          [decisions, 'check.decision-coverage-plan'],
          [requirements, 'check.requirement-coverage'],
        ]) {
          const { total, covered } = await sdk.query(gate, { phase });
          const tracked = items.filter((item) => item.tracked);
          assert.deepEqual(
            [tracked.length, tracked.filter((item) => item.covered).length],
            [total, covered],
            `${gate} ${phase}`,
          );
        }
      }
    });

    test('doctor --fix changes only STATE.md and config.json, keeps the old STATE.md, and is done in one run', async () => {
      const box = copyOf(source);
      const before = box.snapshot();
      const { counts } = await box.sdk.query('doctor', { fix: true });
      assert.equal(counts.fixable, 0);
      const after = box.snapshot();
      for (const path of Object.keys(before).filter((each) => before[each] !== after[each])) {
        assert.match(path, /\/(?:STATE\.md|config\.json)$/);
        if (path.endsWith('.md')) assert.ok(Object.values(after).includes(before[path]), path);
      }
      assert.deepEqual((await box.sdk.query('doctor', { fix: true })).fixed, []);
      assert.deepEqual(box.snapshot(), after);
    });

    test("setting a frontmatter key changes only that key's lines", async (t) => {
      const box = copyOf(source);
      const files = box.paths.filter((path) => path.endsWith('.md') && box.read(path).startsWith('---'));
      for (const [index, file] of files.entries()) {
        const [before, values] = [box.read(file), await box.sdk.query('frontmatter.get', { file })];
        // Each file has another of its keys set, so that lists, maps and broken values all take their turn.
        const keys = [...Object.keys(values), 'added_key'];
        const field = keys[index % keys.length];
        await box.sdk.query('frontmatter.set', { file, field, value: 'changed' });
        const { removed, added } = changedLines(before, box.read(file));
        assert.deepEqual(
          added.map((line) => line.replace(/\s+#.*|\r$/s, '').replace(/: (["'])changed\1$/, ': changed')),
          [`${field}: changed`],
          file,
        );
        assert.ok(
          removed.every((line, i) => (i ? /^(?:[\s#\]-]|$)/.test(line) : line.startsWith(`${field}:`))),
          `${file}: ${removed.join('\n')}`,
        );
        assert.deepEqual(await box.sdk.query('frontmatter.get', { file }), { ...values, [field]: 'changed' }, file);
      }
      t.diagnostic(`${files.length} files`);
    });
  });
}
