import { type Gsd2Requirement, itemsUnder, labelledPart } from '../../documents/gsd2.ts';
import { Markdown } from '../../documents/markdown.ts';
import { inline, isPlaceholder } from '../../documents/sections.ts';
import { formatTable } from '../../documents/tables.ts';
import { planId } from './phase-files.ts';
import { isFinished, type Slice, type SourceMilestone } from './source.ts';

// ROADMAP.md and REQUIREMENTS.md for an imported project.

export type Placed = Gsd2Requirement & { slice: Slice | undefined };

const isOwed = ({ status }: Placed): boolean => status === 'active' || status === 'validated';

export const requirementsOf = (requirements: readonly Placed[], slice: Slice): string[] =>
  requirements.filter((each) => each.slice === slice && isOwed(each)).map(({ id }) => id);

const box = (done: boolean): string => (done ? '[x]' : '[ ]');

const doneTasks = ({ tasks }: Slice): number => tasks.filter(({ done }) => done).length;

function phaseSection(milestone: SourceMilestone, slice: Slice, requirements: readonly Placed[]): string {
  const plan = new Markdown(slice.files.get('PLAN') ?? '');
  const demo = inline(slice.details.replace(/^[ \t]*>\s*/gm, '')).replace(/^after this:\s*/i, '');
  const criteria = [demo, ...itemsUnder(plan, /^must.haves/i)].filter((text) => text && !isPlaceholder(text));
  const depends = milestone.slices.filter(({ id }) => slice.depends.includes(id)).map(({ phase }) => `Phase ${phase}`);
  const plans = slice.tasks.map(
    ({ done, title }, index) => `- ${box(done)} ${planId(slice, index)}-PLAN.md — ${inline(title)}`,
  );
  return [
    `### Phase ${slice.phase}: ${inline(slice.title)}\n`,
    `**Goal**: ${inline(labelledPart(plan, 'Goal')) || demo || inline(slice.title)}`,
    `**Depends on**: ${depends.join(', ') || 'Nothing'}`,
    `**Requirements**: ${requirementsOf(requirements, slice).join(', ') || 'TBD'}`,
    `**Imported from**: ${milestone.id}/${slice.id}`,
    ...(criteria.length ? ['**Success Criteria** (what must be TRUE):'] : []),
    ...criteria.map((text, index) => `  ${index + 1}. ${inline(text)}`),
    plans.length
      ? `**Plans:** ${doneTasks(slice)}/${plans.length} plans ${doneTasks(slice) === plans.length ? 'complete' : 'executed'}\n\nPlans:\n${plans.join('\n')}`
      : '**Plans:** TBD',
  ].join('\n');
}

export function roadmapText(
  milestones: readonly SourceMilestone[],
  current: SourceMilestone,
  requirements: readonly Placed[],
): string {
  const mark = (milestone: SourceMilestone): string =>
    milestone === current ? '🚧' : isFinished(milestone) ? '✅' : '📋';
  const title = ({ version, name }: SourceMilestone): string => `${version} ${inline(name)}`;
  const sections = milestones.flatMap((milestone) => [
    `## ${mark(milestone)} ${title(milestone)}`,
    milestone.vision && `**Vision:** ${inline(milestone.vision)}`,
    milestone.slices.map(({ done, phase, title }) => `- ${box(done)} **Phase ${phase}: ${inline(title)}**`).join('\n'),
    ...milestone.slices.map((slice) => phaseSection(milestone, slice, requirements)),
  ]);
  const rows = milestones.flatMap(({ version, slices }) =>
    slices.map((slice) => {
      const status = slice.done
        ? 'Complete'
        : doneTasks(slice)
          ? 'In Progress'
          : slice.tasks.length
            ? 'Planned'
            : 'Not started';
      return [
        `${slice.phase}. ${inline(slice.title)}`,
        version,
        `${doneTasks(slice)}/${slice.tasks.length || 'TBD'}`,
        status,
        '-',
      ];
    }),
  );
  const blocks = [
    '# Roadmap',
    '## Milestones',
    milestones.map((milestone) => `- ${mark(milestone)} **${title(milestone)}** - ${milestone.id}`).join('\n'),
    ...sections,
    '## Progress',
    formatTable(['Phase', 'Milestone', 'Plans Complete', 'Status', 'Completed'], rows),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function requirementsText(requirements: readonly Placed[]): string {
  const item = (requirement: Placed): string => {
    const mark = isOwed(requirement) ? `${box(requirement.status === 'validated')} ` : '';
    return [
      `- ${mark}**${requirement.id}**: ${inline(requirement.title)}`,
      ...requirement.notes.map((line) => `  ${line}`),
    ].join('\n');
  };
  const section = (heading: string, members: readonly Placed[]): string[] =>
    members.length ? [`## ${heading}`, members.map(item).join('\n')] : [];
  const owed = requirements.filter(isOwed);
  const rows = owed.map(({ id, slice, status }) => [
    id,
    slice ? `Phase ${slice.phase}` : '-',
    status === 'validated' ? 'Complete' : 'Pending',
  ]);
  const blocks = [
    '# Requirements',
    ...section('In Scope', owed),
    ...section(
      'Deferred',
      requirements.filter(({ status }) => status === 'deferred'),
    ),
    ...section(
      'Out of Scope',
      requirements.filter(({ status }) => status === 'out of scope'),
    ),
    '## Traceability',
    formatTable(['Requirement', 'Phase', 'Status'], rows),
  ];
  return `${blocks.join('\n\n')}\n`;
}
