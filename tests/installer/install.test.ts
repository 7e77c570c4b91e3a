import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { machine } from '../support/installer.ts';
import { ageLocks, INSTALLER, KILL_AT, runNode } from '../support/processes.ts';
import { snapshot, writeFiles } from '../support/sandbox.ts';

const SKILL = '.claude/skills/gsd-thread/SKILL.md';
const MANIFEST = '.claude/gsd-file-manifest.json';
const CLAUDE = ['--claude', '--global'];
const USED_HOME = {
  '.claude/package.json': '{"mine":true}',
  '.claude/settings.json': '\ufeff{\r\n  // mine\r\n  "hooks": {},\r\n}',
  '.claude/agents/': '',
  '.codex/config.toml': 'tool_timeout_sec = 45.0\n',
  '.config/opencode/opencode.json': '{"permission":{}}',
};

for (const scope of ['--global', '--local']) {
  for (const [name, files] of [
    ['an empty home', {}],
    ['a used home', USED_HOME],
  ]) {
    test(`${scope} in ${name}: a second install changes no byte, and an uninstall restores everything`, async () => {
      const box = machine(files);
      const before = box.everything();
      await box.install('--all', scope, '--allow-sdk');
      const once = box.everything();
      assert.notDeepEqual(once, before);
      assert.deepEqual(
        (await box.install('--all', scope)).flatMap(({ changes }) => changes),
        [],
      );
      assert.deepEqual(box.everything(), once);
      await box.install('--all', scope, '--uninstall');
      assert.deepEqual(box.everything(), before);
    });
  }
}

test('a dry run lists exactly the changes that a real one makes, and makes none', async () => {
  const box = machine(USED_HOME);
  for (const flags of [['--allow-sdk'], ['--uninstall']]) {
    const before = box.everything();
    const dry = await box.install('--all', '--global', '--dry-run', ...flags);
    assert.deepEqual(box.everything(), before);
    assert.deepEqual(await box.install('--all', '--global', ...flags), dry);
  }
});

test('uninstalling what was never installed changes nothing', async () => {
  const box = machine();
  await box.install('--all', '--global', '--uninstall');
  assert.deepEqual(snapshot(box.home), {});
});

test('a local install holds no absolute path', async () => {
  const box = machine();
  await box.install('--all', '--local', '--allow-sdk');
  for (const [path, text] of Object.entries(box.snapshot())) {
    assert.ok(!text.includes(box.outer) && !text.includes(process.execPath), path);
  }
  assert.deepEqual(snapshot(box.home), {});
});

test("each runtime's own variable moves it, and --config-dir beats that", async () => {
  const box = machine();
  const at = (name) => join(box.outer, name);
  Object.assign(box.env, {
    CLAUDE_CONFIG_DIR: at('a'),
    CODEX_HOME: at('b'),
    GEMINI_CLI_HOME: at('c'),
    XDG_CONFIG_HOME: at('d'),
    CLINE_DIR: at('e'),
  });
  assert.deepEqual(
    (await box.install('--claude', '--codex', '--gemini', '--opencode', '--cline', '-g')).map(({ root }) => root),
    ['a', 'b', 'c/.gemini', 'd/opencode', 'e'].map(at),
  );
  box.env.OPENCODE_CONFIG_DIR = at('f');
  assert.equal((await box.install('--opencode', '-g'))[0].root, at('f'));
  assert.deepEqual(snapshot(box.home), {});
  await box.install('--claude', '--config-dir=~/other');
  assert.ok(existsSync(join(box.home, 'other/skills/gsd-thread/SKILL.md')));
});

test('without a terminal it names the flags that are missing, and refuses those that clash', async () => {
  const box = machine();
  assert.match(await box.refuses('usage'), /--claude.*--global/);
  assert.doesNotMatch(await box.refuses('usage', '--codex'), /--claude/);
  assert.match(await box.refuses('usage', '--claud', '-g'), /--claude/);
  await box.refuses('usage', '--claude', '-g', '-l');
  await box.refuses('usage', '--claude', '-l', '-c', 'x');
  await box.refuses('usage', '--all', '-c', 'x');
  await box.refuses('usage', '--claude', '--config-dir');
});

test('a local install in the home folder is refused, since it would be global', async () => {
  const box = machine();
  const { stderr } = await runNode(box, [INSTALLER, '--claude', '--local', '--json-errors'], { cwd: box.home });
  assert.deepEqual([JSON.parse(stderr).reason, snapshot(box.home)], ['usage', {}]);
});

test('no permission is widened unasked, and --no-allow-sdk takes the rules out again', async () => {
  const box = machine(USED_HOME);
  await box.install('--all', '--global');
  const plain = box.everything();
  assert.doesNotMatch(box.readHome('.claude/settings.json'), /permissions/);
  assert.equal(box.readHome('.config/opencode/opencode.json'), USED_HOME['.config/opencode/opencode.json']);
  assert.deepEqual(
    Object.keys(plain).filter((path) => /gsd\.rules|policies/.test(path)),
    [],
  );

  await box.install('--all', '--global', '--allow-sdk');
  for (const path of [
    '.claude/settings.json',
    '.config/opencode/opencode.json',
    '.codex/rules/gsd.rules',
    '.gemini/policies/gsd.toml',
  ]) {
    assert.match(box.readHome(path), /gsd-sdk.* "?query/);
  }
  await box.install('--all', '--global', '--no-allow-sdk');
  const withoutManifests = (entries) => Object.entries(entries).filter(([path]) => !path.endsWith('manifest.json'));
  assert.deepEqual(withoutManifests(box.everything()), withoutManifests(plain));
});

for (const text of [
  '',
  '{}',
  '{\n}\n',
  '{"permissions":{"allow":[]}}',
  '{\n  "permissions": {\n    "allow": ["Read"] // mine\n  }\n}',
  '{ // only a comment\n}',
]) {
  test(`the allow rule goes into ${JSON.stringify(text)} and out again`, async () => {
    const box = machine({ '.claude/settings.json': text });
    await box.install(...CLAUDE, '--allow-sdk');
    assert.match(box.readHome('.claude/settings.json'), /"Bash\(sh /);
    await box.install(...CLAUDE, '--uninstall');
    assert.equal(box.readHome('.claude/settings.json'), text);
  });
}

test('what the user adds beside our rule survives the uninstall', async () => {
  const box = machine();
  await box.install(...CLAUDE, '--allow-sdk');
  const settings = JSON.parse(box.readHome('.claude/settings.json'));
  settings.permissions.allow.push('Read');
  writeFiles(box.home, { '.claude/settings.json': JSON.stringify(settings) });
  await box.install(...CLAUDE, '--uninstall');
  assert.deepEqual(JSON.parse(box.readHome('.claude/settings.json')), { permissions: { allow: ['Read'] } });
});

test('a settings file that cannot be parsed is named with its line, and nothing is written for any runtime', async () => {
  const box = machine({ '.config/opencode/opencode.json': '{\n  "a": \n}' });
  assert.match(await box.refuses('settings_invalid', '--all', '--global', '--allow-sdk'), /opencode\.json.*line 3/);
});

test('a failure in the last runtime undoes the others', async () => {
  await machine({ '.cline/workflows': 'a file where a folder belongs' }).refuses('io_failed', '--all', '--global');
});

test("the user's edits and own files survive a reinstall and an uninstall", async () => {
  const box = machine();
  await box.install(...CLAUDE);
  const own = { [SKILL]: 'edited', '.claude/get-shit-done/USER-PROFILE.md': 'mine' };
  writeFiles(box.home, own);
  for (const flags of [[], ['--uninstall']]) {
    assert.deepEqual((await box.install(...CLAUDE, ...flags))[0].kept, ['skills/gsd-thread/SKILL.md']);
  }
  assert.deepEqual(Object.fromEntries(Object.entries(snapshot(box.home)).filter(([, text]) => text !== '/')), own);
});

test('an upgrade saves an edit that it has to replace, and removes files that it no longer ships', async () => {
  const box = machine();
  await box.install(...CLAUDE);
  const manifest = JSON.parse(box.readHome(MANIFEST));
  const older = createHash('sha256').update('older').digest('hex');
  Object.assign(manifest.files, { 'skills/gsd-thread/SKILL.md': older, 'agents/gsd-retired.md': older });
  writeFiles(box.home, {
    [MANIFEST]: JSON.stringify(manifest),
    [SKILL]: 'edited',
    '.claude/agents/gsd-retired.md': 'older',
  });
  await box.install(...CLAUDE);
  assert.match(box.readHome(SKILL), /thread\.create/);
  assert.equal(box.readHome('.claude/gsd-local-patches/skills/gsd-thread/SKILL.md'), 'edited');
  assert.equal(existsSync(join(box.home, '.claude/agents/gsd-retired.md')), false);
});

test("another tool's files at our paths are set aside, and put back", async () => {
  const box = machine({ [SKILL]: 'theirs', [MANIFEST]: '{"version":"1.42.3","files":{}}' });
  const before = box.everything();
  await box.install(...CLAUDE);
  assert.match(box.readHome(SKILL), /thread\.create/);
  await box.install(...CLAUDE, '--uninstall');
  assert.deepEqual(box.everything(), before);
});

test('a manifest that is damaged, or names a path outside its folder, is refused', async () => {
  const box = machine();
  await box.install(...CLAUDE);
  await box.refuses('manifest_invalid', '--codex', '--config-dir', join(box.home, '.claude'));
  const good = box.readHome(MANIFEST);
  for (const text of ['{', good.replace('"skills/gsd-thread/SKILL.md"', '"../.bashrc"')]) {
    writeFiles(box.home, { [MANIFEST]: text });
    await box.refuses('manifest_invalid', ...CLAUDE, '--uninstall');
  }
});

test('links into dotfiles stay links', async () => {
  const box = machine({ 'dotfiles/claude/': '', 'dotfiles/skills/': '', 'dotfiles/settings.json': '{}\n' });
  const links = {
    '.claude': 'dotfiles/claude',
    '.claude/skills': '../skills',
    '.claude/settings.json': '../settings.json',
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(box.home, path));
  const before = box.everything();
  await box.install(...CLAUDE, '--allow-sdk');
  assert.ok(Object.keys(links).every((path) => lstatSync(join(box.home, path)).isSymbolicLink()));
  assert.match(
    box.readHome('dotfiles/skills/gsd-thread/SKILL.md') + box.readHome('dotfiles/settings.json'),
    /thread\.create.*permissions/s,
  );
  await box.install(...CLAUDE, '--uninstall');
  assert.deepEqual(box.everything(), before);
});

test('Ctrl-C while files are being written leaves nothing behind', async () => {
  for (const step of [1, 60, 400]) {
    const box = machine(USED_HOME);
    const before = box.everything();
    const { code } = await runNode(box, ['--require', KILL_AT, INSTALLER, '--all', '--global'], {
      env: { KILL_AT: String(step), KILL_SIGNAL: 'SIGINT' },
    });
    assert.equal(code, 130);
    assert.deepEqual(box.everything(), before);
  }
});

test('a killed install is undone by the next run', async () => {
  for (const step of [5, 23, 61, 102]) {
    const box = machine(USED_HOME);
    const before = box.everything();
    assert.ok(
      (await runNode(box, ['--require', KILL_AT, INSTALLER, ...CLAUDE], { env: { KILL_AT: String(step) } })).signal,
    );
    ageLocks(box.home);
    await box.install(...CLAUDE, '--uninstall');
    assert.deepEqual(box.everything(), before);
  }
});
