import { Store } from './store.ts';

/** An address within the page: `#/<view>/<path>?<params>`. It is in the fragment, so the server never sees it. */
export interface Route {
  view: string;
  path: string;
  params: Readonly<Record<string, string | undefined>>;
}

type Params = Record<string, string | number | undefined | null>;

/** Text that is not valid percent-encoding stays as it is. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseRoute(fragment: string): Route {
  const [place = '', ...query] = fragment.replace(/^#?\/?/, '').split('?');
  const [view, ...path] = place.split('/');
  return {
    view: view || 'dashboard',
    path: decoded(path.join('/')),
    params: Object.fromEntries(new URLSearchParams(query.join('?'))),
  };
}

export const route = new Store<Route>(parseRoute(''));

/** A link to a view. It stays in the current workstream, unless `params` names another. */
export function link(view: string, path = '', params: Params = {}): string {
  const pairs = Object.entries({ ws: route.value.params.ws, ...params }).flatMap(([key, value]) =>
    value ? [[key, String(value)]] : [],
  );
  const query = new URLSearchParams(pairs).toString();
  const segments = path ? path.split('/').map(encodeURIComponent) : [];
  return `#/${[view, ...segments].join('/')}${query && `?${query}`}`;
}

export const fileLink = (path: string, line?: number | null): string => link('files', path, { line });

/** `replace` is for a change, such as a letter typed, that the Back button should not stop at. */
export function go(address: string, how: 'push' | 'replace' = 'push'): void {
  history[how === 'push' ? 'pushState' : 'replaceState'](null, '', address);
  route.set(parseRoute(address));
}

/** The current address, with some parameters changed. */
export const withParams = (params: Params): string =>
  link(route.value.view, route.value.path, { ...route.value.params, ...params });
