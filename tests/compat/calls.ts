import { basename, dirname } from 'node:path';

// What both tools are asked. The arguments come from the files, so neither tool chooses its own questions.

const BOTH = ['sdk', 'tools'];
const SDK = ['sdk'];
const TOOLS = ['tools'];

/** A word in braces is a subject. The two programs of 1.42.3 often answer differently, so most go to both. */
const READS = [
  [BOTH, 'state.load'],
  [BOTH, 'state.json'],
  [BOTH, 'state.get Status'],
  [BOTH, 'state-snapshot'],
  [BOTH, 'state.validate'],
  [BOTH, 'roadmap.analyze'],
  [BOTH, 'roadmap.get-phase {listed}'],
  [BOTH, 'find-phase {phase}'],
  [BOTH, 'phase-plan-index {phase}'],
  [BOTH, 'phases.list'],
  [BOTH, 'phase.next-decimal {phase}'],
  [SDK, 'phase.list-plans {phase}'],
  [BOTH, 'frontmatter.get {plan}'],
  [SDK, 'plan.task-structure {plan}'],
  [BOTH, 'verify.plan-structure {plan}'],
  [SDK, 'verify.artifacts {plan}'],
  [SDK, 'verify.key-links {plan}'],
  [SDK, 'verify.phase-completeness {phase}'],
  [BOTH, 'summary-extract {summary}'],
  [SDK, 'history-digest'],
  [BOTH, 'progress'],
  [SDK, 'stats'],
  [SDK, 'audit-open --json'],
  [SDK, 'audit-uat'],
  [BOTH, 'list-todos'],
  [BOTH, 'validate.health'],
  [SDK, 'route.next-action'],
  [SDK, 'decisions.parse {context}'],
  [SDK, 'check.decision-coverage-plan {discussed} {context}'],
  [BOTH, 'config-get mode'],
  [BOTH, 'resolve-model gsd-planner'],
  [SDK, 'workstream.list'],

  [BOTH, 'init.plan-phase {listed}'],
  [BOTH, 'init.execute-phase {phase}'],
  [BOTH, 'init.phase-op {phase}'],
  [BOTH, 'init.verify-work {phase}'],
  [BOTH, 'init.progress'],
  [BOTH, 'init.manager'],
  [BOTH, 'init.resume'],
  [BOTH, 'init.quick tidy'],
  [BOTH, 'init.todos'],
  [BOTH, 'init.milestone-op'],
  [BOTH, 'init.new-milestone'],
  [BOTH, 'init.new-project'],
  [BOTH, 'init.map-codebase'],
];

const WRITES = [
  [BOTH, 'state.update Status Testing'],
  [BOTH, 'state.begin-phase --phase {phase} --name Trial --plans 9'],
  [SDK, 'state.planned-phase --phase {phase} --plans 9'],
  [BOTH, 'state.advance-plan'],
  [BOTH, 'state.update-progress'],
  [BOTH, 'state.add-decision --phase {phase} --summary Chosen --rationale Simpler'],
  [BOTH, 'state.add-blocker --text Waiting'],
  [BOTH, 'state.record-metric --phase {phase} --plan 01 --duration 5min --tasks 2 --files 3'],
  [BOTH, 'state.record-session --stopped-at Lunch'],
  [BOTH, 'phase.add Reports'],
  [BOTH, 'phase.insert {listed} Hotfix'],
  [BOTH, 'phase.remove {phase} --force'],
  [BOTH, 'phase.complete {phase}'],
  [BOTH, 'roadmap.update-plan-progress {phase}'],
  [BOTH, 'requirements.mark-complete {requirement}'],
  [BOTH, 'milestone.complete {milestone} --name Trial'],
  [BOTH, 'config-set workflow.research false'],
  [SDK, 'frontmatter.set {plan} wave 7'],
  [TOOLS, 'frontmatter.set {plan} --field wave --value 7'],
  [BOTH, 'commit Notes --files {plan}'],
];

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

/** What there is to ask about: mostly the latest of each kind. A project that lives in workstreams is asked about one. */
export function subjectsOf(files) {
  const roadmapPath = files.paths.find((path) => /^\.planning\/(workstreams\/[^/]+\/)?ROADMAP\.md$/.test(path));
  const base = dirname(roadmapPath ?? '.planning/ROADMAP.md');
  const roadmap = files.text(`${base}/ROADMAP.md`);
  const ending = (end) =>
    files.paths.filter((path) => path.startsWith(`${base}/phases/`) && path.endsWith(end)).sort(inOrder);
  const plan = ending('-PLAN.md').at(-1);
  const context = ending('CONTEXT.md').findLast((path) => files.text(path).includes('<decisions>'));
  return {
    base,
    workstream: base === '.planning' ? undefined : basename(base),
    plan,
    summary: ending('-SUMMARY.md').at(-1),
    context,
    discussed: context && dirname(context),
    phase: plan && /\d+(\.\d+)*/.exec(basename(dirname(plan)))?.[0].replace(/^0+(?=\d)/, ''),
    listed: [...roadmap.matchAll(/^#{2,4} Phase (\d+(?:\.\d+)*):/gm)]
      .map(([, id]) => id)
      .findLast((id) => Number(id) < 999),
    requirement: /\*\*([A-Z][A-Z0-9]*-\d+)\*\*/.exec(files.text(`${base}/REQUIREMENTS.md`))?.[1],
    milestone:
      /^milestone: ["']?(v[\d.]+)/m.exec(files.text(`${base}/STATE.md`))?.[1] ??
      roadmap
        .match(/\bv\d+(\.\d+)+/g)
        ?.sort(inOrder)
        .at(-1),
  };
}

/** The calls for which a project has every subject, as `{ dialect, query, args, writes }`. */
export function callsFor(subjects) {
  return [...READS, ...WRITES].flatMap(([dialects, line], index) => {
    const [query, ...words] = line.split(' ');
    const args = words.map((word) => (word.startsWith('{') ? subjects[word.slice(1, -1)] : word));
    if (args.includes(undefined)) return [];
    if (subjects.workstream) args.push('--ws', subjects.workstream);
    return dialects.map((dialect) => ({ dialect, query, args, writes: index >= READS.length }));
  });
}
