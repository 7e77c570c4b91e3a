import { pagedData } from '../../engine/paged-data.ts';
import { freshnessCode, searchKey, searchWeb } from '../../engine/web-search.ts';
import { GsdError } from '../../errors.ts';
import { defineQuery } from '../define.ts';
import { integer, optional, text } from '../input.ts';

const MOST_RESULTS = 20;

export const websearch = defineQuery({
  name: 'websearch',
  summary:
    'Searches the web through Brave, with the key in BRAVE_API_KEY, ~/.gsd/brave_api_key or the brave_search setting, or else the one stored by gsd-sdk keys. GSD_BRAVE_BASE_URL names a proxy; GSD_WEBSEARCH_TIMEOUT_MS changes the wait of 15 s.',
  input: {
    query: text('What to search for'),
    limit: optional(integer('The most results, up to 20; 10 by default', 1)),
    freshness: optional(text('day, week, month, year, or a range such as 2026-01-01to2026-02-01')),
    page: optional(integer('Which page --raw prints', 1)),
  },
  positional: ['...query'],
  usesNetwork: true,
  async run({ query, limit = 10, freshness }, project) {
    if (limit > MOST_RESULTS) throw new GsdError('usage', `--limit is ${limit}, but the most is ${MOST_RESULTS}.`);
    const search = { query, limit, freshness: freshness && freshnessCode(freshness) };
    const key = searchKey(project);
    if (!key) return { available: false as const, reason: 'BRAVE_API_KEY not set' };
    const results = await searchWeb(project.host, key, search);
    return { available: true as const, query: query.replaceAll(key, '****'), count: results.length, results };
  },
  raw(result, { page }) {
    if (!result.available) return result.reason;
    const entries = result.results.map(
      ({ title, url, description, age }) => `${title}${age ? ` (${age})` : ''}\n${url}\n${description}\n`,
    );
    return pagedData(entries, page, 'No results.');
  },
});
