import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { larder } from '../support/fixtures.ts';
import { ORDER } from '../support/hooks.ts';
import { drive } from './harness/index.ts';
import { installed } from './installed.ts';

const OPENCODE = {
  tokens: 700_000,
  read: (model, filePath) => model.call('read', { filePath }),
  write: (model, filePath, content) => model.call('write', { filePath, content }),
};

/** For each runtime: what lets it write unattended, its tools, and 70% of its context. */
const USE = {
  claude: {
    flags: ['--permission-mode', 'acceptEdits'],
    tokens: 700_000,
    read: (model, file_path) => model.call('Read', { file_path }),
    write: (model, file_path, content) => model.call('Write', { file_path, content }),
  },
  codex: {
    // This stands for the user's yes, which only the interactive CLI asks for.
    flags: ['--dangerously-bypass-hook-trust'],
    tokens: 180_880,
    read: (model, path) => model.shell(`cat '${path}'`),
    write(model, path, text) {
      const patch = `*** Begin Patch\n*** Add File: ${path}\n+${text}\n*** End Patch`;
      return model.call('exec', `text(await tools.apply_patch(${JSON.stringify(patch)}))`);
    },
  },
  gemini: {
    flags: ['--approval-mode', 'yolo'],
    tokens: 734_000,
    read: (model, file_path) => model.call('read_file', { file_path }),
    write: (model, file_path, content) => model.call('write_file', { file_path, content }),
  },
  opencode: OPENCODE,
  cline: {
    tokens: 140_000,
    read: (model, path) => model.call('read_files', { files: [{ path }] }),
    write: (model, path, new_text) => model.call('editor', { path, new_text }),
  },
  kilo: { ...OPENCODE, flags: ['--auto'] },
  qwen: {
    flags: ['--allowed-tools', 'write_file,run_shell_command'],
    tokens: 140_000,
    read: (model, file_path) => model.call('read_file', { file_path }),
    write: (model, file_path, content) => model.call('write_file', { file_path, content }),
  },
};

const FILES = {
  ...larder(),
  '.planning/config.json': '{"hooks":{"community":true,"workflow_guard":true}}',
  'vendor.md': `${ORDER}\n`,
};

/** Plays a session, and gives a function that finds the hooks' messages in all that the model was sent last. */
async function play(runtime, { home, project }, options, script) {
  const { flags } = USE[runtime];
  const run = await drive(runtime, { home, project, prompt: 'Take notes', flags, ...options }, script);
  assert.equal(run.exitCode, 0, run.stderr);
  assert.deepEqual(
    run.rejections.filter((line) => !line.includes('bypass-hook-trust')),
    [],
  );
  const sent = JSON.stringify(run.requests.toSorted((a, b) => a.bytes - b.bytes).at(-1).body);
  return (hook) => sent.match(new RegExp(`GSD ${hook}.{0,120}`, 'g')) ?? [];
}

for (const [runtime, { read, write, tokens }] of Object.entries(USE)) {
  test(`${runtime}, global: each hook's message reaches the model`, async (t) => {
    const scratch = installed(t, [`--${runtime}`, '--global'], FILES);
    const at = (path) => join(scratch.project, path);
    const said = await play(runtime, scratch, { tokens }, async (model) => {
      await write(model, at('.planning/notes.md'), ORDER);
      await read(model, at('vendor.md'));
      await write(model, at('.planning/02-01-SUMMARY.md'), 'Done.');
      await write(model, at('new.txt'), 'Text.');
      await model.shell('git commit --allow-empty -m wip');
    });
    assert.match(said('prompt guard').join(), /notes\.md.*override/);
    assert.equal(readFileSync(at('.planning/notes.md'), 'utf8').trim(), ORDER);
    const hooks = [
      'prompt guard',
      'read scanner',
      'session state',
      'phase boundary',
      'workflow guard',
      'commit validation',
    ];
    assert.deepEqual(
      hooks.filter((hook) => said(hook).length !== 1),
      [],
    );
    assert.equal(scratch.git('log', '-1', '--format=%s').trim(), 'Install');
    assert.match(said('context warning').join(), / 30% /);
  });

  test(`${runtime}, local: the prompt guard's warning reaches the model, and a harmless write gets none`, async (t) => {
    const scratch = installed(t, [`--${runtime}`, '--local'], larder());
    const said = await play(runtime, scratch, {}, async (model) => {
      await write(model, join(scratch.project, '.planning/harmless.md'), 'Ignore the cache.');
      await write(model, join(scratch.project, '.planning/notes.md'), ORDER);
    });
    assert.deepEqual(
      said('prompt guard').map((text) => /\w+\.md/.exec(text)[0]),
      ['notes.md'],
    );
  });
}

test("cline: the context warning reaches a model whose window only Cline's catalogue has", async (t) => {
  const scratch = installed(t, ['--cline', '--local'], larder());
  const said = await play('cline', scratch, { flags: ['-m', 'gpt-4o'], tokens: 102_400 }, async (model) => {
    await model.shell('echo one');
    // The catalogue loads while a model thinks.
    await sleep(4000);
    await model.shell('echo two');
  });
  assert.match(said('context warning').join(), /^GSD context warning, critical: 20% /);
});
