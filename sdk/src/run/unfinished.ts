import type { Task } from '../engine/ledger/entry.ts';
import { readEntries } from '../engine/ledger/journal.ts';
import type { Project } from '../project/project.ts';

/** A task that an earlier run began and did not see through. */
export interface Unfinished {
  task: Task;
  /** When its first unit started, in milliseconds. */
  since: number;
  /** Whether its last unit ran to its end. */
  ranToEnd: boolean;
}

/**
 * The files say what is done, except when a kill fell between a unit's writing them and their being checked.
 * The journal knows of those cases. By task name, for this workstream.
 */
export function unfinishedTasks(project: Project): Map<string, Unfinished> {
  const open = new Map<string, Unfinished>();
  const ours = new Set<string>();
  for (const entry of readEntries(project)) {
    if (entry.type === 'run_started' && entry.verb === 'auto' && entry.workstream === project.workstream)
      ours.add(entry.run);
    if (!ours.has(entry.run) || (entry.type !== 'task' && entry.type !== 'unit')) continue;
    const { task, kind, phase, agent } = entry;
    const known = open.get(task);
    if (entry.type === 'unit') {
      if (known) known.ranToEnd = entry.ending === 'finished';
    } else if (entry.state === 'done') open.delete(task);
    else if (entry.state === 'running')
      open.set(task, {
        task: { task, kind, phase, agent },
        since: known?.since ?? Date.parse(entry.at),
        ranToEnd: false,
      });
  }
  return open;
}
