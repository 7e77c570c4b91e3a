import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Frontmatter } from '../../sdk/src/documents/frontmatter.ts';
import { Markdown } from '../../sdk/src/documents/markdown.ts';
import { Plan } from '../../sdk/src/documents/plan.ts';
import { Roadmap } from '../../sdk/src/documents/roadmap.ts';

// A reader that rescans these would take hours over them.

test("a run of ticks or remarks after a phase's name is no part of it", () => {
  const nameOf = (title) => new Roadmap(`### Phase 1: ${title}\n`).phases[0].name;
  assert.equal(nameOf(`Links ${'✅'.repeat(200)}\u2028x`), 'Links');
  assert.equal(nameOf(`Links${' '.repeat(500_000)}and more (DONE) (INSERTED)`).slice(-8), 'and more');
});

test('thousands of milestones are each read', () => {
  const text = Array.from({ length: 10_000 }, (_, n) => `## v${n}.1 Name\n`).join('');
  assert.equal(new Roadmap(text).milestones.length, 10_000);
});

test('tags and comments among many code spans are told apart', () => {
  const markdown = new Markdown(`${'`<a>` <a></a> `<!--` <!-- ` --> '.repeat(20_000)}\n`);
  assert.equal(markdown.lines[0].prose.split('<!--').length - 1, 20_000);
  assert.equal(markdown.elements('a').length, 20_000);
});

test('a run of stars after a word that could exclude a line does not', () => {
  const line = `deferred ${'*'.repeat(500_000)}`;
  assert.deepEqual(new Plan(`${line}\n`).promisedLines(), [{ number: 1, text: line }]);
});

test('an alias finds its anchor after thousands of others', () => {
  const aliases = Array.from({ length: 5_000 }, (_, n) => `k${n}: *one\n`).join('');
  assert.equal(new Frontmatter(`---\na: &one b\n${aliases}---\n`).text('k4999'), 'b');
});
