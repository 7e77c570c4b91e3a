import { Markdown } from '../../documents/markdown.ts';
import { paddedPhase } from '../../documents/phase-id.ts';
import { judgedRows, requireEvidence, verdictIn } from '../../documents/report-table.ts';
import { asData } from '../../documents/safe-text.ts';
import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { change } from '../../project/transaction.ts';
import { listed } from '../listing.ts';
import type { Phase } from '../phases.ts';
import { type Recorded, recordReport, stampOf } from './reports.ts';

const PILLARS = ['Copywriting', 'Visuals', 'Color', 'Typography', 'Spacing', 'Experience Design'];
const TOP_SCORE = 4;
const FINDING = /^key finding$/i;

/** Makes a folder for one audit's screenshots, which git ignores. */
export function screenshotFolder(project: Project, phase: Phase | undefined): string {
  const parent = project.shared('ui-reviews');
  const time = project.host.now().toISOString().replace(/\D/g, '').slice(0, 14);
  const folder = `${parent}/${phase ? paddedPhase(phase.id) : 'all'}-${time}`;
  change(project, (tx) => {
    if (!tx.exists(`${parent}/.gitignore`)) tx.write(`${parent}/.gitignore`, '*\n');
    // The one above may be the user's, and ignore less.
    tx.write(`${folder}/.gitignore`, '*\n');
  });
  return folder;
}

export interface UiOutcome {
  score: number;
  max_score: number;
  already_recorded: boolean;
  rendered: string;
}

export function recordUiReview(project: Project, phase: Phase | undefined): Promise<UiOutcome & Recorded> {
  return recordReport<UiOutcome>(project, phase, {
    kind: 'UI-REVIEW',
    subject: 'the interface review',
    judge(text) {
      const rows = judgedRows(new Markdown(text).lines, /^pillar$/i, /^score$/i) ?? [];
      const scores = PILLARS.map((pillar) => {
        const row = rows.find(({ name }) =>
          name.toLowerCase().replace('colour', 'color').includes(pillar.toLowerCase()),
        );
        if (!row)
          throw new GsdError(
            'document_invalid',
            `No table with the columns "Pillar" and "Score" has a row for ${pillar}.`,
          );
        requireEvidence(row, FINDING, 'key finding');
        const score = Number(verdictIn(row, row.verdict.text.replace(/(?<!\s)\s*\/\s*4\b/, ''), ['1', '2', '3', '4']));
        return { score, line: `- ${pillar} ${score}/${TOP_SCORE}: ${listed(row.cell(FINDING), 300)}` };
      });
      const totals = {
        score: scores.reduce((sum, { score }) => sum + score, 0),
        max_score: PILLARS.length * TOP_SCORE,
      };
      const { time, already_recorded } = stampOf(project, text, 'audited');
      const rendered = `Score: ${totals.score}/${totals.max_score}\n${asData(scores.map(({ line }) => line).join('\n'))}`;
      return { keys: { audited: time, ...totals }, result: { ...totals, already_recorded, rendered } };
    },
  });
}
