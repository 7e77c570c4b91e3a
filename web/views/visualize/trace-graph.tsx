import type { Place as Line } from '../../../sdk/src/engine/graph/model.ts';
import type { TracedCommit, TraceVerdict } from '../../../sdk/src/engine/graph/trace.ts';
import type { TraceView } from '../../../sdk/src/engine/views/trace.ts';
import type { GraphEdge } from '../../graph/layout.ts';
import { plain } from '../../markdown/inline.tsx';
import { type Look, Place } from '../../ui/parts.tsx';
import { baseName, counted, inWords } from '../../ui/words.ts';
import { planLook } from '../phases.ts';
import type { Inspected } from './stage.tsx';

type Phase = TraceView['phases'][number];
type Plan = Phase['plans'][number];

const VERDICTS: Record<TraceVerdict, Look> = {
  verified: { tone: 'good', label: 'Verified' },
  failed: { tone: 'bad', label: 'Failed' },
  awaiting_person: { tone: 'waiting', label: 'Awaits a person' },
  phase_passed: { tone: 'good', label: 'Phase passed' },
  phase_has_gaps: { tone: 'warn', label: 'Phase has gaps' },
  unverified: { tone: 'idle', label: 'Unverified' },
};

/** A plan's further files share one node. */
const MOST_FILES = 8;

const at = (what: string, place: Line | null): Inspected['links'][number] =>
  place && (
    <span>
      {what} <Place {...place} />
    </span>
  );

const subjectItem = ({ id, kind, text, defined_at }: TraceView): Inspected => ({
  node: {
    id: 'subject',
    title: id,
    detail: plain(text),
    tone: 'active',
    icon: 'target',
    width: 128,
    band: inWords(kind),
  },
  title: `${inWords(kind)} ${id}`,
  text,
  links: [at('Defined at', defined_at)],
});

function phaseItem(id: string, { phase, name, archived, verdict, verdict_at, assigned_at }: Phase): Inspected {
  const { tone, label } = VERDICTS[verdict];
  return {
    node: { id, title: `Phase ${phase}`, detail: label, tone, status: label, width: 136, band: 'Phases' },
    title: `Phase ${phase}: ${name}${archived ? ` (${archived})` : ''}`,
    links: [at('Assigned at', assigned_at), at('Verdict at', verdict_at)],
  };
}

function planItem({ id, path, executed, promised_at, reported_at }: Plan): Inspected {
  const { tone, label } = planLook({ status: executed ? 'done' : 'pending' });
  return {
    node: { id: `plan ${path}`, title: id, detail: label, tone, status: label, width: 122, band: 'Plans' },
    title: `Plan ${id}`,
    links: [at('Promised at', promised_at) ?? <Place file={path} />, at('Reported at', reported_at)],
  };
}

function commitItem({ hash, subject, status, cites, recorded_at }: TracedCommit): Inspected {
  const label = inWords(status);
  const tone = status === 'in_history' ? 'active' : 'off';
  return {
    node: {
      id: `commit ${hash}`,
      title: hash,
      detail: subject || label,
      tone,
      icon: 'commit',
      status: label,
      width: 156,
      band: 'Commits',
    },
    title: `Commit ${hash}`,
    text: subject,
    links: [cites && <span>Its message cites the id</span>, at('Recorded at', recorded_at)],
  };
}

const fileItem = (id: string, title: string, heading: string, paths: string[] = []): Inspected => ({
  node: { id, title, tone: 'idle', icon: 'files', width: 168, band: 'Files' },
  title: heading,
  links: paths.map((path) => <code>{path}</code>),
});

/** A trace as columns, from its subject on the left to the files on the right. */
export function traceGraph(trace: TraceView): { items: Inspected[]; edges: GraphEdge[] } {
  const items = new Map([['subject', subjectItem(trace)]]);
  const edges: GraphEdge[] = [];
  const add = (from: string, item: Inspected, span = 1): string => {
    items.set(item.node.id, item);
    edges.push({ from, to: item.node.id, span });
    return item.node.id;
  };
  const pastCommits = trace.phases.some(({ plans }) => plans.some(({ commits }) => commits.length)) ? 2 : 1;
  for (const [index, phase] of trace.phases.entries()) {
    const phaseId = add('subject', phaseItem(`phase ${index}`, phase));
    for (const plan of phase.plans) {
      const planId = add(phaseId, planItem(plan));
      for (const commit of plan.commits) add(planId, commitItem(commit));
      const shown = plan.files.slice(0, plan.files.length > MOST_FILES ? MOST_FILES - 1 : undefined);
      for (const { path, commits } of shown) {
        const file = fileItem(`file ${path}`, baseName(path.replace(/\/$/, '')), path);
        for (const hash of commits) add(`commit ${hash}`, file);
        if (!commits.length) add(planId, file, pastCommits);
      }
      const rest = plan.files.slice(shown.length).map(({ path }) => path);
      const more = counted(rest.length, 'more file');
      if (rest.length)
        add(planId, fileItem(`rest ${plan.path}`, more, `${more} of plan ${plan.id}`, rest), pastCommits);
    }
  }
  return { items: [...items.values()], edges };
}
