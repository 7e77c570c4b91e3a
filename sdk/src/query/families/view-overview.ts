import { overviewOf } from '../../engine/views/overview.ts';
import { defineQuery } from '../define.ts';

// Apart from the other views, since it alone brings in the doctor's checks.

export const overview = defineQuery({
  name: 'view.overview',
  summary:
    'Where the project stands: position, progress, the next command, blockers, doctor findings, open threads and todos, and cost. A part that cannot be read is null, and problems says why.',
  input: {},
  served: true,
  seesInterruptions: true,
  run: (_, project) => overviewOf(project),
});
