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
      detail: subject || undefined,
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

/** It stands where a commit would, before the files that no commit is known to have changed. */
const listedItem = ({ id, path }: Plan): Inspected => ({
  node: { id: `listed ${path}`, title: 'Only listed', tone: 'off', width: 156, outside: true, band: 'Commits' },
  title: `Files that plan ${id} only lists`,
  text: 'The plan or its summary names them, and none of these commits is known to have changed them.',
  links: [<Place file={path} />],
});

const fileItem = (id: string, title: string, heading: string, paths: string[] = []): Inspected => ({
  node: { id, title, tone: 'idle', icon: 'files', width: 168, band: 'Files' },
  title: heading,
  links: paths.map((path) => <code>{path}</code>),
});

/** A trace as columns, from its subject on the left to the files on the right. */
export function traceGraph(trace: TraceView): { items: Inspected[]; edges: GraphEdge[] } {
  const items = new Map([['subject', subjectItem(trace)]]);
  const edges = new Map<string, GraphEdge>();
  const add = (from: string, item: Inspected): string => {
    items.set(item.node.id, item);
    const edge = { from, to: item.node.id };
    edges.set(JSON.stringify(edge), edge);
    return item.node.id;
  };
  const hasCommits = trace.phases.some(({ plans }) => plans.some(({ commits }) => commits.length));
  for (const [index, phase] of trace.phases.entries()) {
    const phaseId = add('subject', phaseItem(`phase ${index}`, phase));
    for (const plan of phase.plans) {
      const planId = add(phaseId, planItem(plan));
      for (const commit of plan.commits) add(planId, commitItem(commit));
      const sources = (hashes: string[]): string[] =>
        hashes.length ? hashes.map((hash) => `commit ${hash}`) : [hasCommits ? add(planId, listedItem(plan)) : planId];
      const shown = plan.files.slice(0, plan.files.length > MOST_FILES ? MOST_FILES - 1 : undefined);
      for (const { path, commits } of shown) {
        const file = fileItem(`file ${path}`, baseName(path.replace(/\/$/, '')), path);
        for (const from of sources(commits)) add(from, file);
      }
      const rest = plan.files.slice(shown.length);
      const more = counted(rest.length, 'more file');
      const others = fileItem(
        `rest ${plan.path}`,
        more,
        `${more} of plan ${plan.id}`,
        rest.map(({ path }) => path),
      );
      for (const from of rest.flatMap(({ commits }) => sources(commits))) add(from, others);
    }
  }
  return { items: [...items.values()], edges: [...edges.values()] };
}
