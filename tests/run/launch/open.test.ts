import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { POSIX_ONLY, withClis } from '../../support/made-up-cli.ts';
import { writeFiles } from '../../support/sandbox.ts';

const WINDOWS = { platform: 'win32', uid: undefined };
const TELL_ENV = 'say(JSON.stringify(process.env)); succeed();';

describe('finding the CLI', POSIX_ONLY, () => {
  test("the default is this copy's runtime, then the project's, then the only one on PATH", async () => {
    assert.equal(withClis({ pi: '' }).open().id, 'pi');
    const box = withClis({ pi: '', codex: '', gemini: '' });
    assert.throws(box.open, { reason: 'usage' });
    writeFiles(box.root, { '.planning/config.json': '{"runtime":"codex"}' });
    assert.equal(box.open().id, 'codex');
    await box.install('--gemini', '--global');
    box.host.assets = join(box.home, '.gemini/get-shit-done');
    assert.equal(box.open().id, 'gemini');
  });

  test('a CLI that is missing, not executable, or in a relative folder of PATH is unavailable', () => {
    const box = withClis({ pi: '' });
    assert.throws(() => box.open({ id: 'codex' }), { reason: 'runtime_unavailable' });
    box.host.env.PATH = join('.', '../'.repeat(30), box.bin);
    assert.throws(box.open, { reason: 'runtime_unavailable' });
    box.host.env.PATH = box.bin;
    chmodSync(join(box.bin, 'pi'), 0o644);
    assert.throws(box.open, { reason: 'runtime_unavailable' });
  });

  test("on Windows, what a package manager's batch file names is started with no shell", () => {
    const box = withClis({});
    writeFiles(box.bin, {
      gemini: '#!/bin/sh\n',
      'gemini.cmd': 'IF EXIST "%dp0%\\node.exe" ()\r\n"%_prog%" --no-warnings "%dp0%\\node_modules\\g\\cli.js" %*\r\n',
      'node_modules/g/cli.js': '',
      'node.exe': '',
      'claude.cmd': '"%~dp0\\node_modules\\c\\claude.exe"   %*\r\n',
      'node_modules/c/claude.exe': '',
      'codex.exe': '',
      'pi.cmd': 'call somewhere %*\r\n',
    });
    box.host.env = { Path: `"${box.bin}";` };
    const start = (id) => box.open({ id }, WINDOWS).commandLine(undefined);
    assert.deepEqual(start('gemini').slice(0, 2), [join(box.bin, 'node.exe'), join(box.bin, 'node_modules/g/cli.js')]);
    assert.deepEqual(start('claude').slice(0, 2), [join(box.bin, 'node_modules/c/claude.exe'), '--print']);
    assert.equal(start('codex')[0], join(box.bin, 'codex.exe'));
    assert.throws(() => start('pi'), { reason: 'runtime_unavailable' });
  });

  test("restricted turns Codex's MCP servers off however the file is saved, or is refused", () => {
    const box = withClis({ codex: '' }, { '.codex/config.toml': '\ufeff[mcp_servers."a.b"]\r\nurl = "x"\r\n' });
    const line = () => box.open({ permissions: 'restricted' }).commandLine(undefined);
    assert.match(line().join(' '), /mcp_servers=\{"a\.b"=\{enabled=false,url=/);
    writeFiles(box.root, { '.codex/config.toml': '[mcp_servers' });
    assert.throws(line, { reason: 'permissions_unenforceable' });
  });

  test('a profile that cannot be had is refused', () => {
    const box = withClis({ claude: '', opencode: '' });
    const asRoot = (permissions) => box.open({ id: 'claude', permissions }, { platform: 'linux', uid: 0 });
    assert.throws(() => asRoot('unrestricted'), { reason: 'permissions_unenforceable', message: /trusted/ });
    assert.equal(asRoot('trusted').id, 'claude');
    box.host.env.OPENCODE_PURE = '1';
    assert.throws(() => box.open({ id: 'opencode' }), { reason: 'runtime_unavailable' });
  });
});

describe('finding the install', POSIX_ONLY, () => {
  const callIn = (text) => /`([^`]+) query [a-z]/.exec(text)[1];

  test("the project's comes before the user's, and its calls work from any folder", async () => {
    const box = withClis({ gemini: '' });
    assert.throws(box.open().install, { reason: 'runtime_unavailable' });
    for (const [scope, folder] of [
      ['--global', box.home],
      ['--local', box.root],
    ]) {
      await box.install('--gemini', scope);
      const install = box.open().install();
      assert.equal(install.assets, join(folder, '.gemini/get-shit-done'));
      for (const text of [install.agent('gsd-executor'), install.command('thread', '')]) {
        assert.doesNotMatch(text, /`gsd-sdk query|replace `gsd-sdk`|Run SDK calls from/);
        const options = { cwd: box.temp, env: box.env, encoding: 'utf8' };
        assert.equal(execFileSync('sh', ['-c', `${callIn(text)} query generate-slug 'A b' --raw`], options), 'a-b\n');
      }
    }
  });

  test("a command ends with its arguments as typed, and another runtime's copy finds it", async () => {
    const box = withClis({ codex: '' });
    await box.install('--codex', '--claude', '--global');
    box.host.assets = join(box.home, '.claude/get-shit-done');
    const install = box.open({ id: 'codex' }).install();
    assert.equal(install.assets, join(box.home, '.codex/get-shit-done'));
    assert.ok(install.command('thread', "$& $' gsd-sdk query x").endsWith(": $& $' gsd-sdk query x"));
    assert.equal(install.command('../agents/gsd-executor', ''), undefined);
    assert.throws(() => install.agent('gsd-nobody'), { reason: 'prompt_not_found' });
  });
});

describe("a unit's environment", POSIX_ONLY, () => {
  const KEYS = {
    anthropic: 'sk-ant-stored-1111',
    openai: 'sk-stored-2222',
    groq: 'gsk-stored-3333',
    brave: 'brave-4444',
  };
  const entries = Object.entries(KEYS).map(([id, key]) => [id, { type: 'api_key', key }]);
  const STORE = { '.gsd/agent/auth.json': JSON.stringify(Object.fromEntries(entries)) };
  const NOTE_KEYS =
    "fs.writeFileSync('keys', Object.keys(process.env).filter((name) => /_KEY$/.test(name)).sort().join(' '));";

  for (const [id, model, expected] of [
    ['claude', undefined, 'ANTHROPIC_API_KEY'],
    ['codex', undefined, 'CODEX_API_KEY OPENAI_API_KEY'],
    ['gemini', undefined, ''],
    ['opencode', 'groq/openai/gpt-oss', 'GROQ_API_KEY'],
    ['opencode', undefined, 'ANTHROPIC_API_KEY CODEX_API_KEY GROQ_API_KEY OPENAI_API_KEY'],
    ['pi', undefined, 'GROQ_API_KEY'],
    ['pi', 'ollama/llama', ''],
    ['cline', 'openai/gpt', 'ANTHROPIC_API_KEY'],
  ]) {
    test(`${id} with ${model ?? 'its own model'} gets only the stored keys that it needs`, async () => {
      const settings = {
        '.pi/agent/settings.json': '{"defaultProvider":"groq"}',
        '.cline/data/settings/providers.json': '{"lastUsedProvider":"anthropic"}',
      };
      const box = withClis({ [id]: NOTE_KEYS }, { ...STORE, ...settings });
      await box.run({ model });
      assert.equal(box.read('keys'), expected);
    });
  }

  test('no key leaves a unit, not even one that a cut would halve', async () => {
    const key = 'process.env.ANTHROPIC_API_KEY';
    const claude = `say('It is ' + ${key});
      print({ type: 'assistant', message: { content: [{ type: 'tool_use', name: 'Bash', input: { command: 'x'.repeat(184) + ${key} } }] } });
      console.error('Bad key ' + ${key}); process.exitCode = 1;`;
    const told = [];
    const result = await withClis({ claude }, STORE).run({ onActivity: (_, text) => told.push(text) });
    assert.deepEqual([result.reply, told.length], ['It is [REDACTED]', 2]);
    assert.match(result.problem, /Bad key \[REDACTED\]/);
    assert.doesNotMatch(told.join(), /sk-ant/);
  });

  test("the marks of an enclosing session are dropped, and the user's variables stay", async () => {
    const box = withClis({ claude: TELL_ENV });
    const marks = { CLAUDECODE: '1', CODEX_THREAD_ID: 't', GEMINI_CLI: '1', PI_MODEL: 'm', GSD_SDK_CALL: 'other' };
    Object.assign(box.host.env, marks, { CLAUDE_CONFIG_DIR: 'mine' });
    const cwd = join(box.root, 'inner');
    mkdirSync(cwd);
    const env = JSON.parse((await box.run({ cwd })).reply);
    assert.deepEqual(
      Object.keys(marks).filter((name) => name in env),
      [],
    );
    assert.deepEqual([env.CLAUDE_CONFIG_DIR, env.PWD], ['mine', cwd]);
  });

  test("Cline sees the user's folders and plugins, and cannot save a model as their choice", async () => {
    const cline = `const config = process.argv[process.argv.indexOf('--config') + 1];
      fs.writeFileSync(process.env.CLINE_PROVIDER_SETTINGS_PATH, 'changed');
      const { paths } = require(config + '/plugins/unit/package.json').cline.plugins[0];
      fs.writeFileSync('seen', JSON.stringify([fs.readdirSync(config + '/rules'), paths.slice(1).sort()]));`;
    const files = {
      '.cline/data/settings/providers.json': '{}',
      '.cline/rules/mine.md': 'A rule',
      '.cline/plugins/one.js': '',
      '.cline/plugins/two/package.json': '{"cline":{"plugins":[{"paths":["main.ts"]}]}}',
      '.cline/plugins/two/helper.js': '',
    };
    const box = withClis({ cline }, files);
    await box.run({ model: 'other' });
    const plugins = ['one.js', 'two/main.ts'].map((path) => join(box.home, '.cline/plugins', path));
    assert.deepEqual(JSON.parse(box.read('seen')), [['mine.md'], plugins]);
    for (const [path, text] of Object.entries(files)) assert.equal(box.readHome(path), text);
  });
});
