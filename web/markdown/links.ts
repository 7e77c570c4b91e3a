import { decoded, fileLink, link } from '../route.ts';

/** A heading's name in a link, as GitHub spells it. */
export const anchorOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\s_-]/gu, '')
    .replace(/\s/g, '-');

/** Where a link in the file `from` may lead: to the web, or to a planning file. Any other link stays text. */
export function destination(written: string, from: string): { href: string; external: boolean } | undefined {
  if (/^https?:\/\/[^\s/]/i.test(written)) return { href: written, external: true };
  if (/^[^/#]*:|^\/\/|\\/.test(written)) return undefined;
  const [file = '', anchor = ''] = written.split('#').map(decoded);
  const base = /^\/|^\.planning\//.test(file) ? [] : from.split('/').slice(0, file ? -1 : undefined);
  for (const segment of file.split('/')) {
    if (segment === '..' && !base.pop()) return undefined;
    if (!['', '.', '..'].includes(segment)) base.push(segment);
  }
  if (base[0] !== '.planning' || file.endsWith('/')) return undefined;
  const line = /^L(\d+)/.exec(anchor)?.[1];
  const path = base.join('/');
  return { href: line ? fileLink(path, Number(line)) : link('files', path, { heading: anchor }), external: false };
}

/** Splits text so that every second piece is the path of a planning file. */
export const aroundPaths = (text: string): string[] =>
  text.split(/(?<![\w/.-])(\.planning\/[\w./-]+\.(?:md|json))(?![\w/-])/);
