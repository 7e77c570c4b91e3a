import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { COMMAND_ADAPTERS } from '../../hooks/adapters/index.ts';
import { dispatch } from '../../hooks/runner/dispatch.ts';
import { planSettings } from '../../installer/changes/settings.ts';
import { withoutJsonEntries } from '../../installer/predecessor/json-entries.ts';
import { entriesFromEnd, JOURNAL_FILE, readEntries } from '../../sdk/src/engine/ledger/journal.ts';
import { Journal } from '../../sdk/src/project/journal.ts';
import { larder } from '../support/fixtures.ts';
import { forHooks } from '../support/hooks.ts';
import { journalled, journalOf, line } from '../support/ledger.ts';
import { DIST, sandbox } from '../support/sandbox.ts';
import { damaged, form, saved, typed } from './mutations.ts';
import { documents as d, unlessRefused } from './readers.ts';

const JSON_SETTINGS = [
  '{\n  // mine\n  "model": "opus",\n  "hooks": {\n    "Stop": [{ "hooks": [{ "command": "say done" }] }],\n  },\n  "statusLine": { "command": "mine" } /* last */\n}\n',
  '{"permissions":{"allow":["Read"]},"mcpServers":{},"hooks":{"Stop":[]}}',
  '{\n\t"hooks": {\n\t}\n}\n',
];
const TOML_SETTINGS = [
  '# mine\nmodel = "o3"\nnote = """\n[not.a.table]\n"""\n\n[mcp_servers.other]\nargs = [\n  "a", # why\n]\n',
];

const ENTRIES = {
  'settings.json': [
    { path: ['hooks', 'Stop'], value: { hooks: [{ command: 'node gsd-hook.cjs' }] } },
    { path: ['permissions', 'allow'], value: 'Bash(gsd-sdk query *)' },
    { path: [], key: 'statusLine', value: { command: 'node gsd-hook.cjs' }, replace: true },
  ],
  'config.toml': [{ path: ['mcp_servers'], key: 'gsd', value: { command: 'node', args: ['gsd-sdk.cjs', 'mcp'] } }],
};

/** An install and then an uninstall give back the very bytes. */
const installing = (file, samples) => ({
  runs: 3000,
  input: fc.tuple(damaged(samples), form),
  check([text, name]) {
    const before = saved(text, name);
    const wanted = ENTRIES[file].map((entry) => ({ files: [file], ...entry }));
    const added = unlessRefused(() => planSettings('root', [], wanted, () => before));
    const installed = added?.files.get(file);
    if (!installed) return;
    const removed = planSettings('root', added.records, [], () => installed).files.get(file);
    assert.equal(removed?.toString('latin1'), before.toString('latin1'));
    if (file.endsWith('.json')) withoutJsonEntries(d.decode(installed).text);
  },
});

const ledger = journalled([]);
const ENTRY_LINES = Object.values(line).map((make) => JSON.stringify(make()));
const LEDGER_QUERIES = ['run.status', 'run.cost', 'run.models', 'run.journal'];

const hooked = forHooks(sandbox(larder()));
const machine = { home: hooked.home, env: hooked.env, assets: DIST, now: () => new Date(0) };
const anything = fc.oneof(typed, fc.jsonValue({ maxDepth: 2 }));
const TOOL_KEYS = ['file_path', 'content', 'new_string', 'command', 'edits', 'paths', 'stdout'];
const toolPart = fc.oneof(anything, fc.dictionary(fc.constantFrom(...TOOL_KEYS), anything));

/** A payload with the right keys and wrong values. Its folder and its log are never one outside the sandbox. */
const payloadFor = ({ events, tools }) =>
  fc.record(
    {
      hook_event_name: fc.constantFrom(...Object.values(events), 'constructor', 7),
      tool_name: fc.constantFrom(...Object.keys(tools), 'constructor', '__proto__', null),
      cwd: fc.constantFrom(hooked.root, `${hooked.root}/none`, `${hooked.root}\0`, 7),
      ...{
        tool_input: toolPart,
        tool_response: toolPart,
        session_id: anything,
        prompt: anything,
        context_window: anything,
      },
    },
    { requiredKeys: ['hook_event_name', 'tool_name'] },
  );

const hooking = (adapter) => ({
  runs: 500,
  input: payloadFor(adapter),
  check(payload) {
    const event = adapter.parse(JSON.parse(JSON.stringify(payload)), hooked.root);
    const reply = event && adapter.reply(event, dispatch(event, machine, adapter.holdsAdvice));
    assert.ok(reply === undefined || d.isJsonObject(JSON.parse(reply)));
  },
});

const UNDO_LOG =
  '{"op":"mkdir","path":"../new"}\n{"op":"write","path":"../a.md","mode":33188}\n{"op":"move","path":"../b.md","to":"../c.md"}\n';
const undoFolder = sandbox().root;

export const JSON_TARGETS = {
  'settings.json': installing('settings.json', JSON_SETTINGS),
  'config.toml': installing('config.toml', TOML_SETTINGS),
  setJsonAt: {
    runs: 3000,
    input: fc.tuple(damaged(JSON_SETTINGS), typed),
    check([text, value]) {
      const edited = unlessRefused(() => d.setJsonAt(text, ['fresh'], value));
      if (edited === undefined) return;
      assert.equal(d.readJsonAt(edited, ['fresh']).value, value);
      assert.equal(d.removeJsonAt(edited, ['fresh']).replace(/^\{\s+\}/, '{}'), text.replace(/^\{\s+\}/, '{}'));
    },
  },
  'run journal': {
    runs: 300,
    input: fc.array(fc.oneof(fc.constantFrom(...ENTRY_LINES), damaged(ENTRY_LINES)), { maxLength: 12, size: 'max' }),
    async check(lines) {
      ledger.write({ [JOURNAL_FILE]: journalOf([ENTRY_LINES[0], ...lines]) });
      const forwards = [...readEntries(ledger.open())];
      assert.deepEqual([...entriesFromEnd(ledger.open())].reverse(), forwards);
      assert.ok(forwards.length > lines.filter((each) => ENTRY_LINES.includes(each)).length, 'a whole line was lost');
      for (const name of LEDGER_QUERIES) assert.doesNotMatch((await ledger.cli('query', name)).stderr, /is a bug/);
    },
  },
  'undo log': {
    runs: 1000,
    input: damaged([UNDO_LOG]),
    check(text) {
      writeFileSync(join(undoFolder, 'log'), text);
      unlessRefused(() => new Journal(undoFolder).paths((path) => path));
    },
  },
  ...Object.fromEntries(Object.entries(COMMAND_ADAPTERS).map(([name, load]) => [`hooks of ${name}`, hooking(load())])),
};
