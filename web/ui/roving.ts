/**
 * A long list is one stop for Tab, and the arrow keys move within it. Its items have `data-item`, and the one that
 * Tab reaches has a `tabindex` of 0. Down from a search box in the same element enters the list.
 */
export function moveInList(event: KeyboardEvent): void {
  const { currentTarget: list, target } = event;
  if (!(list instanceof HTMLElement) || event.altKey || event.ctrlKey || event.metaKey) return;
  const items = [...list.querySelectorAll<HTMLElement>('[data-item]')];
  const at = target instanceof HTMLElement ? items.indexOf(target) : -1;
  const ends: Record<string, number> = at < 0 ? {} : { Home: 0, End: items.length - 1 };
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, ...ends }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  (items[to] ?? (to < 0 ? list.querySelector('input') : null))?.focus();
}

/** Brings an item into view by scrolling its list alone, where `scrollIntoView` would move the page as well. */
export function reveal(list: HTMLElement | null, selector: string): void {
  const item = list?.querySelector(selector)?.getBoundingClientRect();
  const box = list?.getBoundingClientRect();
  if (list && box && item && (item.top < box.top || item.bottom > box.bottom))
    list.scrollTop += item.top - box.top - box.height / 2;
}
