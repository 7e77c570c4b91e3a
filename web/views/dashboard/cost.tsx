import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Spend } from '../../../sdk/src/engine/ledger/spend.ts';
import { type QueryResult, useQuery } from '../../api/use-query.ts';
import { Card } from '../../ui/parts.tsx';
import { Loaded } from '../../ui/states.tsx';
import { compact, counted, dollars, duration, inWords } from '../../ui/words.ts';
import { Capped } from './lists.tsx';

const GROUPS = ['phase', 'agent', 'model'] as const;

const costOf = ({ cost_usd, cost_partial }: Spend): string =>
  cost_usd === null ? 'Not reported' : `${cost_partial ? '≥ ' : ''}${dollars(cost_usd)}`;

export function Cost(): ComponentChildren {
  const answer = useQuery('run.cost', { all: true });
  const [group, setGroup] = useState<(typeof GROUPS)[number]>('phase');
  function content(cost: QueryResult<'run.cost'>): ComponentChildren {
    const { total, runs } = cost;
    if (!total.units) return <p class="quiet">No headless run has spent anything.</p>;
    const rows = cost[`by_${group}`].map((row) => (
      <li key={row.name}>
        <span class="grows">
          {row.name === null ? `No ${group}` : group === 'phase' ? `Phase ${row.name}` : row.name}
        </span>
        <span class="muted">{compact(row.total_tokens)} tokens</span>
        <span class="amount">{costOf(row)}</span>
      </li>
    ));
    return (
      <>
        <p class="total">
          <strong class="figure">{costOf(total)}</strong>{' '}
          <span class="muted">
            {compact(total.total_tokens)} tokens · {duration(total.duration_ms)} · {counted(runs, 'run')}
          </span>
        </p>
        <Capped rows={rows} />
      </>
    );
  }
  const groups = (
    <span class="tabs">
      {GROUPS.map((name) => (
        <button key={name} type="button" aria-pressed={name === group} onClick={() => setGroup(name)}>
          {inWords(name)}
        </button>
      ))}
    </span>
  );
  return (
    <Card title="Cost" aside={answer.data?.total.units ? groups : undefined}>
      <Loaded answer={answer}>{content}</Loaded>
    </Card>
  );
}
