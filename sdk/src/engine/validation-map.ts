import { Frontmatter, setFrontmatter } from '../documents/frontmatter.ts';
import { paddedPhase } from '../documents/phase-id.ts';
import { validationArchitecture } from '../documents/research.ts';
import { setMarkedBlock } from '../documents/sections.ts';
import { formatTable } from '../documents/tables.ts';
import { yamlBlock } from '../documents/yaml-write.ts';
import { GsdError } from '../errors.ts';
import { renderTemplate } from '../project/assets.ts';
import { today } from '../project/host.ts';
import { phaseArtifacts } from '../project/phase-folders.ts';
import type { Transaction } from '../project/transaction.ts';
import { type Phase, phaseLabel } from './phases.ts';
import { loadPlans } from './plans.ts';

export interface ValidationMap {
  path: string;
  updated: boolean;
  nyquist_compliant: boolean;
  task_count: number;
  /** Tasks with no automated check. */
  unchecked: string[];
}

/** Writes which command checks each task into VALIDATION.md. In an existing file, only the marked map changes. */
export function writeValidationMap(tx: Transaction, phase: Phase): ValidationMap {
  const { folder } = phase;
  const plans = loadPlans(tx, folder?.path);
  if (!folder || !plans.length)
    throw new GsdError('file_not_found', `Phase ${phaseLabel(phase)} has no plans to map. Write them first.`);
  const rows = plans.flatMap(({ id, file, plan }) =>
    plan.tasks.map((task, index) => ({
      id: `${id || file} task ${index + 1}`,
      task,
      requirements: plan.items('requirements').join(', '),
      command: task.part('automated')?.replace(/^`+|(?<!`)`+$/g, ''),
    })),
  );
  const unchecked = rows.filter(({ task, command }) => !task.isCheckpoint && !command).map(({ id }) => id);
  const compliant = rows.length > 0 && unchecked.length === 0;
  const table = formatTable(
    ['Task', 'Name', 'Requirements', 'Automated check'],
    rows.map(({ id, task, requirements, command }) => {
      const check = command && (command.includes('`') ? `\`\` ${command} \`\`` : `\`${command}\``);
      return [
        id,
        task.name.replace(/^Task \d+: /, '') || task.type,
        requirements || '-',
        check ?? (task.isCheckpoint ? 'by a person' : 'none'),
      ];
    }),
  );

  const path =
    phaseArtifacts(tx, folder.path, 'VALIDATION')[0] ?? `${folder.path}/${paddedPhase(phase.id)}-VALIDATION.md`;
  const fresh = (): string => {
    const [research] = phaseArtifacts(tx, folder.path, 'RESEARCH');
    const architecture = research && validationArchitecture(tx.mustRead(research));
    const keys = {
      phase: paddedPhase(phase.id),
      slug: folder.slug,
      status: 'draft',
      nyquist_compliant: compliant,
      wave_0_complete: false,
      created: today(tx.host),
    };
    const body = renderTemplate(tx.host, 'validation', {
      phase: phaseLabel(phase),
      name: phase.name,
      architecture: architecture || 'The research for this phase has no Validation Architecture section.',
    });
    return `${yamlBlock(keys)}\n${body}`;
  };
  // What an audit found in the tests outranks what the plans promise.
  const hasGaps = Number(new Frontmatter(tx.read(path) ?? '').text('gaps_open')) > 0;
  const patch = (text: string): string =>
    setFrontmatter(setMarkedBlock(text, 'task-map', table), 'nyquist_compliant', compliant && !hasGaps);
  const updated = tx.exists(path) ? tx.edit(path, patch) : tx.write(path, patch(fresh()));
  return { path, updated, nyquist_compliant: compliant && !hasGaps, task_count: rows.length, unchecked };
}
