import { Store, stored } from '../store.ts';

const THEMES = ['system', 'light', 'dark'] as const;
type Theme = (typeof THEMES)[number];

const kept = stored('localStorage', 'gsd-theme');

export const theme = new Store<Theme>('system');

export function applyTheme(): void {
  theme.listen(() => {
    document.documentElement.dataset.theme = theme.value;
    kept.write(theme.value === 'system' ? '' : theme.value);
  });
  theme.set(THEMES.find((name) => name === kept.read()) ?? 'system');
}

export const nextTheme = (): void => theme.set(THEMES[THEMES.indexOf(theme.value) + 1] ?? 'system');
