import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildPayload } from '../../installer/payload.ts';
import { RUNTIMES } from '../../installer/runtimes/index.ts';
import { larder } from '../support/fixtures.ts';
import { machine } from '../support/installer.ts';
import { INSTALLER, runNode } from '../support/processes.ts';
import { kit } from '../support/prompt-graph.ts';
import { snapshot } from '../support/sandbox.ts';

const CLAUDE = ['--claude', '--global'];
const ALL = kit.sources.commands.map(({ name }) => name);
const existing = (names) => ALL.filter((name) => names.split(' ').includes(name)).sort();
const CORE = 'new-project discuss-phase plan-phase execute-phase phase help update reapply-patches do';
const STANDARD = `${CORE} review config progress resume-work pause-work workspace`;
const skills = (box) =>
  readdirSync(join(box.home, '.claude/skills'))
    .map((name) => name.replace('gsd-', ''))
    .sort();
/** The commands that a text tells the user to type. */
const typedIn = (text) => [...text.matchAll(/(?<![\w./~-])[/$]gsd-([a-z][a-z0-9-]*)/g)].map(([, name]) => name);

test('a profile is remembered, and changing it leaves just what a fresh install has', async () => {
  const box = machine();
  await box.install(...CLAUDE, '--profile=core');
  assert.deepEqual(skills(box), existing(CORE));
  const paths = Object.keys(snapshot(box.home));
  const [again] = await box.install(...CLAUDE);
  assert.deepEqual([again.profile, again.changes], ['core', []]);

  await box.install(...CLAUDE, '--profile', 'standard, core');
  assert.deepEqual(skills(box), existing(STANDARD));
  await box.install(...CLAUDE, '--profile=full');
  assert.deepEqual(skills(box), ALL.toSorted());
  await box.install(...CLAUDE, '--minimal');
  assert.deepEqual(Object.keys(snapshot(box.home)), paths);
  await box.install(...CLAUDE, '--uninstall');
  assert.deepEqual(snapshot(box.home), {});
});

test('the default is full, unless get-shit-done-cc was installed with another', async () => {
  const profileOf = async (files, ...flags) =>
    (await machine(files).install(...CLAUDE, '--dry-run', ...flags))[0].profile;
  assert.equal(await profileOf({}), 'full');
  assert.equal(await profileOf({ '.claude/.gsd-profile': 'core,standard\n' }), 'standard');
  assert.equal(await profileOf({ '.claude/.gsd-profile': 'standard\n' }, '--core-only'), 'core');
});

test('an unknown profile, and two ways of choosing one, are refused', async () => {
  const box = machine();
  assert.match(await box.refuses('usage', ...CLAUDE, '--profile=core,standrad'), /standrad.*standard/);
  await box.refuses('usage', ...CLAUDE, '--profile=,');
  await box.refuses('usage', ...CLAUDE, '--profile=full', '--core-only');
});

test('on every runtime, no prompt of core tells the user to type a command that it leaves out', () => {
  for (const runtime of RUNTIMES) {
    const target = { runtime, scope: 'local', root: '/p/x' };
    const { files } = buildPayload(kit, target, { platform: 'linux', env: {} }, false, { profile: 'core' });
    const prompts = [...files].filter(([path]) => /\.(?:md|toml|yaml)$/.test(path));
    const named = new Set(prompts.flatMap(([, { bytes }]) => typedIn(`${bytes}`)));
    assert.ok(named.has('do') && named.has('plan-phase'), runtime.id);
    assert.deepEqual(
      [...named].filter((name) => !existing(CORE).includes(name)),
      [],
      runtime.id,
    );
  }
});

test('under core, help and reports name the way to each command, and every command and agent can be fetched', async () => {
  const box = machine();
  box.write(larder());
  await box.install('--codex', '--global', '--minimal');
  const sdk = async (...words) =>
    (await runNode(box, [join(box.home, '.codex/get-shit-done/bin/gsd-sdk.cjs'), 'query', ...words, '--raw'])).stdout;

  const help = await sdk('command.help');
  assert.deepEqual([...new Set(typedIn(help))].sort(), existing(CORE));
  const throughDo = [...help.matchAll(/\$gsd-do ([a-z][\w-]+)/g)].map(([, name]) => name);
  assert.deepEqual([...existing(CORE), ...throughDo].sort(), ALL.toSorted());
  assert.ok(help.length < 7_500);
  assert.match(await sdk('command.help', '$gsd-do verify-work'), /^`\$gsd-do verify-work /);
  assert.match(
    await sdk('validate.context', '--tokens-used', '95', '--context-window', '100', '--pick', 'recommendation'),
    /\$gsd-do pause-work/,
  );

  assert.equal(await sdk('validate.agents'), 'true\n');
  assert.equal(existsSync(join(box.home, '.codex/agents/gsd-debugger.toml')), false);
  assert.ok((await sdk('prompt.get', 'debug')).includes('For an agent that you were not given'));
  for (const path of [
    ...ALL.map((name) => `commands/${name}`),
    ...kit.sources.agents.map(({ name }) => `agents/${name}`),
  ])
    assert.ok(existsSync(join(box.home, `.codex/get-shit-done/prompts/${path}.md`)), path);
});

test('--both is Claude Code and OpenCode, and --hermes is refused by name', async () => {
  const box = machine();
  assert.deepEqual(
    (await box.install('--both', '--global', '--dry-run')).map(({ runtime }) => runtime),
    ['claude', 'opencode'],
  );
  assert.match(await box.refuses('usage', ...CLAUDE, '--hermes'), /Hermes Agent/);
  assert.match(await box.refuses('usage', '--skills-root', 'hermes'), /Hermes Agent/);
});

test('--skills-root prints one folder and writes nothing', async () => {
  const box = machine();
  box.env.CODEX_HOME = join(box.outer, 'moved');
  const printed = async (...flags) => (await runNode(box, [INSTALLER, '--skills-root', ...flags])).stdout;
  assert.equal(await printed('claude'), `${box.home}/.claude/skills\n`);
  assert.equal(await printed('codex'), `${box.outer}/moved/skills\n`);
  assert.equal(await printed('codex', '--local'), `${box.root}/.codex/skills\n`);
  assert.equal(await printed('cursor', '-c', '~/x'), `${box.home}/x/skills\n`);
  assert.deepEqual([snapshot(box.home), box.snapshot()], [{}, {}]);
  assert.match(await box.refuses('usage', '--skills-root', 'claud'), /claude/);
});
