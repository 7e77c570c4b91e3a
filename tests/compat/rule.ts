import { escaped } from './evidence.ts';

const words = (text) => text.trim().split(/\s+/);

/**
 * One explained difference.
 * - `row`: words that are in exactly one row of docs/compatibility.md.
 * - `queries`: names; `sdk:` or `tools:` in front limits one to a dialect.
 * - `keys`: paths, where `*` stands for a key that is data. `(theirs)` is a failure of 1.42.3, and `(<reason>)` one of
 *   ours. A key that is absent or of another type is allowed only as `missing:key` or `type:key`.
 * - `when(difference, scene)`: whether this case is the one that the row explains. The scene has the project's
 *   evidence, the `call`, both whole `answers`, `ourAnswerTo(query)`, and our `roadmap.analyze` as `inHand`.
 */
export function rule(row, queries, keys, when) {
  const patterns = words(keys).map((key) => [key, new RegExp(`^${key.split('*').map(escaped).join('.+')}$`)]);
  return { row, queries: words(queries), keys: words(keys), patterns, when };
}

export const labelOf = ({ kind, key }) => (kind === 'missing' || kind === 'type' ? `${kind}:${key}` : key);

/** Judges differences by the rules, and remembers which of their queries and keys were needed. */
export function judge(rules) {
  const needed = new Map(rules.map((each) => [each, new Set()]));
  return {
    explains(difference, scene) {
      const { dialect, query } = scene.call;
      const fitting = rules.filter((each) => {
        const name = each.queries.find((name) => name === query || name === `${dialect}:${query}`);
        const [key] = (name && each.patterns.find(([, pattern]) => pattern.test(labelOf(difference)))) ?? [];
        return key && each.when(difference, scene) && needed.get(each).add(name).add(key);
      });
      return fitting.length > 0;
    },

    unused: () =>
      rules.flatMap((each) =>
        [...each.queries, ...each.keys]
          .filter((part) => !needed.get(each).has(part))
          .map((part) => `${each.row}: ${part}`),
      ),
  };
}
