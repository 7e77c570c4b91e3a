import { type ComponentChildren, Fragment } from 'preact';

/**
 * Draws items under keys made from what they say, not from where they are. When lines are added above one, it is
 * still the same element, and so keeps its focus, its fold and its place on the screen.
 */
export function keyed<T>(
  items: readonly T[],
  nameOf: (item: T) => string,
  draw: (item: T) => ComponentChildren,
): ComponentChildren {
  const seen = new Map<string, number>();
  return items.map((item) => {
    const name = nameOf(item);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return <Fragment key={`${name} ${seen.get(name)}`}>{draw(item)}</Fragment>;
  });
}

/** The start of a text, which ticking its box does not change. */
export const openingOf = (text: string): string =>
  text
    .trimStart()
    .slice(0, 40)
    .replace(/\[[ xX]\]|\n.*/gs, '');
