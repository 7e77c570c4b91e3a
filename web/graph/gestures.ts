import { type Camera, panned, zoomed } from './camera.ts';
import type { Point } from './layout.ts';

/** A pointer that has moved less than this is clicking. */
const SLACK = 4;

/** Drag or scroll to pan; pinch, or scroll with Ctrl, to zoom. Returns the function that stops listening. */
export function followGestures(frame: HTMLElement, move: (change: (camera: Camera) => Camera) => void): () => void {
  const pointers = new Map<number, Point>();
  const stop = new AbortController();
  const options = { signal: stop.signal, passive: false };
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

  function drag(event: PointerEvent): void {
    const [last, now] = [pointers.get(event.pointerId), pointOf(event)];
    if (!last || (!frame.hasPointerCapture(event.pointerId) && distance(last, now) < SLACK)) return;
    // Captured, the pointer clicks nothing when it is let go.
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((point) => point !== now);
    if (other) move((camera) => zoomed(camera, distance(now, other) / (distance(last, other) || 1), other));
    else move((camera) => panned(camera, now.x - last.x, now.y - last.y));
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 16;
    const factor = 2 ** (-Math.max(-30, Math.min(30, event.deltaY * unit)) / 100);
    if (event.ctrlKey || event.metaKey) move((camera) => zoomed(camera, factor, pointOf(event)));
    else move((camera) => panned(camera, -event.deltaX * unit, -event.deltaY * unit));
  }

  frame.addEventListener(
    'pointerdown',
    (event) => event.button || pointers.set(event.pointerId, pointOf(event)),
    options,
  );
  frame.addEventListener('pointermove', drag, options);
  frame.addEventListener('wheel', wheel, options);
  for (const end of ['pointerup', 'pointercancel'] as const)
    addEventListener(end, ({ pointerId }) => pointers.delete(pointerId), options);
  return () => stop.abort();
}
