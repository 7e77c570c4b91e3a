import type { ComponentChildren } from 'preact';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5Z';
const BOX =
  'M4.5 2.25h7a2.25 2.25 0 0 1 2.25 2.25v7a2.25 2.25 0 0 1-2.25 2.25h-7a2.25 2.25 0 0 1-2.25-2.25v-7A2.25 2.25 0 0 1 4.5 2.25Z';
const TICK = 'M5.4 8.2l1.8 1.8 3.4-3.8';

/** Outlines on a grid of 16. */
export const SHAPES = {
  logo: 'M2.5 12.5h3.7V8h3.6V3.5h3.7',
  dashboard: 'M2.25 2.25h4.5v6.5h-4.5ZM9.25 2.25h4.5v3h-4.5ZM9.25 7.75h4.5v6h-4.5ZM2.25 11.25h4.5v2.5h-4.5Z',
  roadmap: 'M2 3.5h7M5 8h9M3.5 12.5h7',
  visualize: 'M6 1.75h4v3.5H6ZM1.75 10.75h4v3.5h-4ZM10.25 10.75h4v3.5h-4ZM8 5.25V8M3.75 10.75V8h8.5v2.75',
  files: 'M3.25 1.75h6l3.5 3.5v9h-9.5ZM9 2v3.5h3.5',
  activity: 'M1.5 8h3l2-5 3 10 2-5h3',
  chat: 'M2 2.75h12v8.5H7.5l-3 2.75v-2.75H2Z',
  folder: 'M1.75 3h4.5l1.5 1.75h6.5V13H1.75Z',
  search: 'M7 2.25a4.75 4.75 0 1 0 0 9.5 4.75 4.75 0 0 0 0-9.5ZM10.5 10.5 14 14',
  copy: 'M5.75 5.75h8v8h-8ZM3.25 10.25h-1v-8h8v1',
  play: 'M4.5 2.75 13 8l-8.5 5.25Z',
  stop: 'M3.75 3.75h8.5v8.5h-8.5Z',
  check: 'M3 8.5 6.5 12 13 4.5',
  back: 'M10 3.5 5.5 8l4.5 4.5',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  fit: 'M2.25 6V2.25H6M10 2.25h3.75V6M13.75 10v3.75H10M6 13.75H2.25V10',
  target: `${RING}M8 5.75a2.25 2.25 0 1 0 0 4.5 2.25 2.25 0 0 0 0-4.5Z`,
  commit: 'M8 5.25a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5ZM1 8h4.25M10.75 8H15',
  terminal: 'M2.5 4l4 4-4 4M8.5 12.5h5',
  lock: 'M3.25 7.25h9.5v7h-9.5ZM5.25 7V4.5a2.75 2.75 0 0 1 5.5 0V7',
  keyboard: 'M1.25 3.75h13.5v8.5H1.25ZM4 6.5h.01M6.7 6.5h.01M9.3 6.5h.01M12 6.5h.01M5 9.5h6',
  light:
    'M8 5.25a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5ZM8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1.1 1.1M11.9 11.9 13 13M3 13l1.1-1.1M11.9 4.1 13 3',
  dark: 'M13.75 9.5A6 6 0 1 1 6.5 2.25a5.2 5.2 0 0 0 7.25 7.25Z',
  system: 'M1.75 2.75h12.5v8.5H1.75ZM5.5 14h5M8 11.5V14',
  ticked: `${BOX}${TICK}`,
  unticked: BOX,
  // One for each tone, so that colour is never the only sign.
  good: `${RING}${TICK}`,
  active: `${RING}M8 5v6a3 3 0 0 0 0-6ZM9.3 6v4`,
  waiting: `${RING}M8 4.75V8l2.25 1.5`,
  idle: RING,
  warn: 'M8 2 14.5 13.5h-13ZM8 6.5v3.25M8 11.6v.01',
  bad: `${RING}M5.9 5.9l4.2 4.2M10.1 5.9l-4.2 4.2`,
  off: `${RING}M5.25 8h5.5`,
  info: `${RING}M8 7.5V11M8 5.1v.01`,
};

export type IconName = keyof typeof SHAPES;

/** Without a label it is decoration, and screen readers pass over it. */
export function Icon({ name, label }: { name: IconName; label?: string }): ComponentChildren {
  const drawing = { class: `icon icon-${name}`, viewBox: '0 0 16 16', children: <path d={SHAPES[name]} /> };
  return label ? <svg {...drawing} role="img" aria-label={label} /> : <svg {...drawing} aria-hidden="true" />;
}
