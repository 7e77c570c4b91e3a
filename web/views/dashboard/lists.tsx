import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Overview } from '../../../sdk/src/engine/views/overview.ts';
import { Phrase } from '../../markdown/inline.tsx';
import { fileLink, link } from '../../route.ts';
import { Badge, Card, type Look, Mark } from '../../ui/parts.tsx';
import { inWords } from '../../ui/words.ts';
import { phaseLook } from '../phases.ts';

/** The first rows of a list, and a button for the rest. */
export function Capped({ rows, most = 5 }: { rows: ComponentChildren[]; most?: number }): ComponentChildren {
  const [all, setAll] = useState(false);
  const isLong = rows.length > most + 1;
  return (
    <>
      <ul class="rows">{all || !isLong ? rows : rows.slice(0, most)}</ul>
      {isLong && (
        <button type="button" class="more" aria-expanded={all} onClick={() => setAll(!all)}>
          {all ? 'Show fewer' : `Show all ${rows.length}`}
        </button>
      )}
    </>
  );
}

/** `rows` is undefined for a part that could not be read, which is not the same as one with nothing in it. */
function List(props: {
  title: string;
  rows: ComponentChildren[] | undefined;
  none: string;
  most?: number;
  aside?: ComponentChildren;
}): ComponentChildren {
  const { title, rows, none, most, aside } = props;
  return (
    <Card title={title} count={rows?.length} aside={aside}>
      {rows?.length ? (
        <Capped rows={rows} most={most} />
      ) : (
        <p class="quiet">{rows ? none : 'This could not be read.'}</p>
      )}
    </Card>
  );
}

const linkRow = (href: string, look: Look, text: string, note?: string | null): ComponentChildren => (
  <li key={href}>
    <Mark {...look} />
    <a class="grows clamped" href={href}>
      <Phrase text={text} />
    </a>
    {note && <span class="muted note">{note}</span>}
  </li>
);

export function Phases({ progress }: Pick<Overview, 'progress'>): ComponentChildren {
  if (!progress?.phases.length) return null;
  const rows = progress.phases.map((phase) => (
    <li key={phase.ref}>
      <Mark {...phaseLook(phase)} label="" />
      <a class="grows" href={link('roadmap', '', { phase: phase.ref })}>
        <span class="id">{phase.number}</span> <Phrase text={phase.name} />
      </a>
      <span class="muted note">{phase.standing}</span>
    </li>
  ));
  return (
    <Card title="Phases" count={rows.length} aside={<a href={link('roadmap')}>Roadmap</a>}>
      <Capped rows={rows} most={12} />
    </Card>
  );
}

export function Blockers({ blockers }: Pick<Overview, 'blockers'>): ComponentChildren {
  const rows = blockers?.map(({ text, file, line }) =>
    linkRow(fileLink(file, line), { tone: 'warn', label: '' }, text),
  );
  return <List title="Blockers" rows={rows} none="STATE.md lists no open blocker." />;
}

export function Threads({ threads }: Pick<Overview, 'threads'>): ComponentChildren {
  const rows = threads?.map(({ path, title, status, updated }) =>
    linkRow(fileLink(path), { tone: status === 'open' ? 'idle' : 'active', label: inWords(status) }, title, updated),
  );
  return <List title="Open threads" rows={rows} none="No thread is open." />;
}

export function Todos({ todos }: Pick<Overview, 'todos'>): ComponentChildren {
  const rows = todos?.map(({ path, title, area }) => linkRow(fileLink(path), { tone: 'idle', label: '' }, title, area));
  return <List title="Todos" rows={rows} none="No todo is pending." />;
}

const SEVERITIES = { error: 'bad', warning: 'warn', info: 'info' } as const;
const HEALTH = { healthy: 'good', degraded: 'warn', broken: 'bad' } as const;

export function Doctor({ doctor }: Pick<Overview, 'doctor'>): ComponentChildren {
  const rows = doctor?.findings.map(({ code, severity, message, fix }) => (
    <li key={`${code} ${message}`}>
      <Mark tone={SEVERITIES[severity]} label={inWords(severity)} />
      <div class="grows">
        <p>{message}</p>
        <p class="muted">{fix}</p>
      </div>
      <code class="muted note">{code}</code>
    </li>
  ));
  const badge = doctor && <Badge tone={HEALTH[doctor.status]} label={inWords(doctor.status)} />;
  return <List title="Doctor" rows={rows} most={3} none="It found nothing wrong." aside={badge} />;
}
