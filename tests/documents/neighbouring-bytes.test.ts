import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addDiscretion } from '../../sdk/src/documents/context-edit.ts';
import { addDecision } from '../../sdk/src/documents/decisions-edit.ts';
import { removeJsonAt, setJsonAt } from '../../sdk/src/documents/json-patch.ts';
import { settingsAsJson } from '../../sdk/src/documents/settings-file.ts';
import { settleState } from '../../sdk/src/engine/merging/state.ts';
import { larder, ROADMAP } from '../support/fixtures.ts';
import { project } from '../support/project.ts';

test('a line keeps its trailing spaces when a decision is added under it', () => {
  const text = '<decisions>\n### Links\n- **D-01:** One  \n</decisions>\n';
  assert.equal(addDecision(text, 'Two', 'Links').text, text.replace('</', '- **D-02:** Two\n</'));
  assert.equal(addDiscretion(text, ['Any']), text.replace('</', "\n### Claude's Discretion\n\n- Any\n</"));
});

test('removing a phase leaves the line ends of the lines above its own', async () => {
  const above = ['Share a list by link\r\n', '| 2. Sharing | 0/TBD | Not started | - |\r\n'];
  const mixed = above.reduce((text, line) => text.replace(line.replace('\r', ''), line), ROADMAP);
  const box = project(larder({ '.planning/ROADMAP.md': mixed }));
  await box.query('phase.remove', '3');
  for (const line of above) assert.ok(box.read('.planning/ROADMAP.md').includes(line), line);
});

test('JSON whose lines end in a lone carriage return gets a line like its others', () => {
  assert.equal(setJsonAt('{\r  "a": 1 // why\r}\r', ['b'], 2), '{\r  "a": 1, // why\r  "b": 2\r}\r');
});

test('a settings file with only a no-break space is not taken for an empty one', () => {
  assert.ok(settingsAsJson('settings.json', '\xa0\n').problem);
});

test('a merge does not bring back a value that one side emptied', () => {
  const base = 'Status: Paused\nLast activity: 2026-02-01\n';
  const settled = settleState({ base, ours: base.replace(' Paused', ''), theirs: base.replace('02-01', '02-02') });
  assert.equal(settled.ours, 'Status:\nLast activity: 2026-02-02\n');
});

test('the slashes of an address are no comment when the key after it is removed', () => {
  assert.equal(removeJsonAt('{"a": "https://example.com", "b": 1}', ['b']), '{"a": "https://example.com"}');
});
