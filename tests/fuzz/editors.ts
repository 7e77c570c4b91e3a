import { documents as d } from './readers.ts';

const TODAY = '2026-03-04';
const TWO = d.parsePhaseId('2');
const STANDING = { done: 1, total: 1, status: 'Complete', date: TODAY };

// An editor's `owns` gives a test for the lines that it may change or remove. All others must stay, byte for byte.

const matching = (pattern) => () => (line) => pattern.test(line.text);
const placeholders = () => (line) => /none|n\/a|no \w+ yet/i.test(line.text);
const nothing = () => () => false;
const within = (spans) => (line) => spans.some((span) => span && line.start <= span.end && line.next > span.start);

const keys =
  (...names) =>
  (text) =>
    within(
      d
        .splitEntries(d.findFrontmatter(text)?.lines ?? [])
        .filter(({ key }) => names.includes(key.toLowerCase()))
        .flatMap(({ lines }) => lines),
    );

const either =
  (...owners) =>
  (text) => {
    const tests = owners.map((owns) => owns(text));
    return (line) => tests.some((test) => test(line));
  };

const second = (roadmap) => roadmap.phases.find(({ id }) => d.samePhase(id, TWO));
const secondSection = (text) => within([second(new d.Roadmap(text))]);

/** An editor of the roadmap's second phase, from a function that gives edits. */
const ofPhase = (edits, owns = secondSection) => ({
  kind: 'roadmap',
  owns,
  edit(text, value) {
    const roadmap = new d.Roadmap(text);
    const phase = second(roadmap);
    return phase ? d.applyEdits(text, edits(roadmap, phase, d.inline(value)) ?? []) : text;
  },
});

function listings(roadmap, section) {
  const isOwn = ({ id }) => d.samePhase(id, TWO);
  return { section, entries: roadmap.checklist.filter(isOwn), rows: new d.RoadmapLayout(roadmap).rows.filter(isOwn) };
}

function entriesOfSecond(text) {
  const roadmap = new d.Roadmap(text);
  const layout = new d.RoadmapLayout(roadmap);
  return within(listings(roadmap).entries.map((entry) => layout.entrySpan(entry)));
}

const { removalEdits } = await import('../../sdk/src/documents/roadmap-remove.ts');
const PLANS = [{ id: '02-01', file: '02-01-PLAN.md', objective: 'Links', done: false, wave: 1 }];

const editor = (kind, owns, edit) => ({ kind, owns, edit });

export const EDITORS = {
  setFrontmatter: editor('plan', keys('status'), (text, value) => d.setFrontmatter(text, 'status', value)),
  'setFrontmatter, nested': editor('state', keys('progress'), (text, value) =>
    d.setFrontmatter(text, ['progress', 'percent'], [value]),
  ),
  setMarkedBlock: editor('plan', nothing, (text, value) => d.setMarkedBlock(text, 'notes', d.inline(value))),
  setThreadStatus: editor('plan', either(keys('status', 'updated'), matching(/status/i)), (text) =>
    d.setThreadStatus(text, 'resolved', TODAY),
  ),
  completeTodo: editor('plan', keys('completed', 'status'), (text) => d.completeTodo(text, TODAY)),
  setStateFields: editor('state', matching(/status/i), (text, value) => d.setStateFields(text, { Status: value }).text),
  addPositionField: editor('state', nothing, (text, value) => d.addPositionField(text, 'Wave', value)),
  addSessionField: editor('state', nothing, (text, value) => d.addSessionField(text, 'Paused', value)),
  addStateDecision: editor('state', placeholders, (text, value) => d.addStateDecision(text, '2', value)),
  addBlocker: editor('state', placeholders, d.addBlocker),
  addEvolution: editor('state', placeholders, d.addEvolution),
  addMetric: editor('state', either(placeholders, matching(/^[\s|-]*$/)), (text, value) =>
    d.addMetric(text, [value, '1', '2', '3']),
  ),
  addTodoBullet: editor('state', placeholders, (text, value) => d.addTodoBullet(text, value, 'links.md')),
  logQuickTask: editor('state', placeholders, (text, description) =>
    d.logQuickTask(text, { id: '1', description, date: TODAY, commit: 'abc1234', status: 'done', link: 'quick/1' }),
  ),
  addDecision: editor(
    'context',
    either(placeholders, matching(/<\/?decisions/)),
    (text, value) => d.addDecision(text, value, 'Links').text,
  ),
  addDiscretion: editor('context', either(placeholders, matching(/<\/?decisions/)), (text, value) =>
    d.addDiscretion(text, [value]),
  ),
  markRequirements: editor(
    'requirements',
    matching(/SHARE-01/i),
    (text) => d.markRequirements(text, ['SHARE-01']).text,
  ),
  reopenRequirements: editor('requirements', matching(/STOCK-01/i), (text) => d.reopenRequirements(text, ['STOCK-01'])),
  traceRequirements: editor('requirements', matching(/STOCK-01/i), (text) =>
    d.traceRequirements(text, new Map([['STOCK-01', TWO]])),
  ),
  addLogEntry: editor('report', nothing, (text, name) =>
    d.addLogEntry(text, { version: 'v7.0', name, date: TODAY, phases: 1, plans: 1, tasks: 1, accomplishments: [name] }),
  ),
  setFix: editor('report', nothing, (text, note) =>
    d.setFix(text, '02-REVIEW.md', { id: 'WR-77', title: note, outcome: 'fixed', commit: 'abc1234', note }),
  ),
  addSessionEntry: editor('report', placeholders, (text, found) => d.addSessionEntry(text, 'Evidence', { found })),
  addTests: editor('uat', placeholders, (text, name) => d.addTests(text, [{ name, expected: name }])),
  addGap: editor('uat', placeholders, (text, truth) => d.addGap(text, { truth })),
  setResult: editor(
    'uat',
    (text) => within(d.readUat(text).tests.slice(0, 1)),
    (text, reported) =>
      d
        .readUat(text)
        .tests.slice(0, 1)
        .reduce((_, test) => d.setResult(text, test, 'issue', { reported }), text),
  ),
  fieldEdits: ofPhase((roadmap, phase, value) => d.fieldEdits(roadmap, phase, 'Goal', value)),
  criteriaEdits: ofPhase((roadmap, phase, value) => d.criteriaEdits(roadmap, phase, [value])),
  planCountEdits: ofPhase((roadmap, phase) => d.planCountEdits(roadmap, phase, 3)),
  planListEdits: ofPhase((roadmap, phase) => d.planListEdits(roadmap, phase, PLANS)),
  waveEdits: ofPhase((roadmap, phase) => d.waveEdits(roadmap, phase, PLANS)),
  constraintEdits: ofPhase((roadmap, phase, value) => d.constraintEdits(roadmap, phase, [value])),
  nameEdits: ofPhase((roadmap, phase, value) => d.nameEdits(listings(roadmap, phase), value), matching(/2/)),
  checklistEdits: ofPhase(
    (roadmap) => listings(roadmap).entries.flatMap((entry) => d.checklistEdits(roadmap, entry, STANDING)),
    entriesOfSecond,
  ),
  rowEdits: ofPhase(
    (roadmap) =>
      (d.rowsInHand(roadmap).get(d.phaseKey(TWO)) ?? []).flatMap((row) =>
        d.rowEdits(roadmap.markdown.text, row, STANDING),
      ),
    matching(/\|.*2|2.*\|/s),
  ),
  additionEdits: ofPhase(
    (roadmap, _, name) =>
      d.additionEdits(new d.RoadmapLayout(roadmap), { id: d.parsePhaseId('7'), label: '7', name }).edits,
    matching(/v\d.*phases? |→|->/is),
  ),
  removalEdits: ofPhase(
    (roadmap, phase) => removalEdits(new d.RoadmapLayout(roadmap), listings(roadmap, phase)),
    either(secondSection, entriesOfSecond, matching(/\|.*2|2.*\||^[\s-]*$/s)),
  ),
};
