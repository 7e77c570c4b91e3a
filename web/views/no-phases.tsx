import type { ComponentChildren } from 'preact';
import { link } from '../route.ts';
import { Empty } from '../ui/states.tsx';
import { WorkstreamHint } from './workstream-hint.tsx';

export const NoPhases = (): ComponentChildren => (
  <Empty icon="roadmap" title="No phases yet">
    <p>
      They show here once the project has a roadmap. <a href={link('dashboard')}>The dashboard</a> has the next command.
    </p>
    <WorkstreamHint />
  </Empty>
);
