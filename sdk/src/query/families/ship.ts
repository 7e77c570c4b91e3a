import { join } from 'node:path';
import { bundleFacts } from '../../engine/bundles.ts';
import { shipReadiness } from '../../engine/git/ship.ts';
import { listed } from '../../engine/listing.ts';
import { describeWork } from '../../engine/shipping/description.ts';
import { outgoing } from '../../engine/shipping/outgoing.ts';
import { shipmentOf } from '../../engine/shipping/shipment.ts';
import { slugify } from '../../engine/slug.ts';
import { replaceFile } from '../../project/disk.ts';
import { RUNTIME_DIR } from '../../project/layout.ts';
import { ensureRuntimeDir } from '../../project/transaction.ts';
import { defineQuery } from '../define.ts';
import { optional, text } from '../input.ts';

const BODY_FILE = 'pull-request.md';

export const prepare = defineQuery({
  name: 'ship.prepare',
  summary:
    "Drafts a pull request's description in .planning/.runtime/, and says what it would hold and what stands in its way. It pushes nothing and contacts no server.",
  input: { target: optional(text('A phase, or a version such as v1.0; the last executed phase by default')) },
  positional: ['target'],
  writes: true,
  async run(input, project) {
    const { title, phases } = shipmentOf(project, input.target);
    const readiness = await shipReadiness(project, phases);
    const commits = await outgoing(project, phases, readiness.current_branch, readiness.base_branch);
    const body = describeWork(project, phases, readiness.base_branch ?? '');
    const facts = bundleFacts(project, undefined, ['ship']);
    replaceFile(join(ensureRuntimeDir(project), BODY_FILE), Buffer.from(body));
    const { blockers } = readiness;
    return {
      title: listed(title),
      body_path: `${RUNTIME_DIR}/${BODY_FILE}`,
      ...readiness,
      blockers: blockers.length > 20 ? [...blockers.slice(0, 16), '…', ...blockers.slice(-3)] : blockers,
      ...commits,
      suggested_branch: `gsd/${await slugify(title, 50)}`,
      state_path: project.existing(project.scoped('STATE.md')) ?? null,
      ...facts,
    };
  },
  raw: (result) => result.body_path,
});
