import type { ComponentType } from 'preact';
import type { Session } from '../../sdk/src/surfaces/http/api.ts';
import type { Route } from '../route.ts';
import type { IconName } from '../ui/icon.tsx';
import { Activity } from '../views/activity.tsx';
import { Chat } from '../views/chat/chat.tsx';
import { Dashboard } from '../views/dashboard/dashboard.tsx';
import { Files } from '../views/files/files.tsx';
import { Roadmap } from '../views/roadmap/roadmap.tsx';
import { Visualize } from '../views/visualize/visualize.tsx';

export interface View {
  /** Its name in an address, and its icon's. Its first letter, after `g`, goes there. */
  name: IconName;
  Content: ComponentType<{ route: Route; session: Session }>;
}

export const VIEWS: readonly View[] = [
  { name: 'dashboard', Content: Dashboard },
  { name: 'roadmap', Content: Roadmap },
  { name: 'visualize', Content: Visualize },
  { name: 'files', Content: Files },
  { name: 'activity', Content: Activity },
  { name: 'chat', Content: Chat },
];
