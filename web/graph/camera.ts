import type { Point, Size } from './layout.ts';

/** Where the graph's corner is in the frame, and how large it is drawn. */
export interface Camera extends Point {
  scale: number;
}

const MARGIN = 24;
/** The names of rows and columns cover the frame's left or top edge. */
const PAST_NAMES = 68;
const SMALLEST = 0.03;
const LARGEST = 2.5;
/** Below this, the labels cannot be read. */
const LEGIBLE = 0.66;
/** A graph that cannot be read whole is shown in part, and no smaller than this. */
const COMFORTABLE = 0.85;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** The whole graph, centred, and no larger than life. */
export function fitted(graph: Size, frame: Size): Camera {
  const fits = Math.min((frame.width - 2 * MARGIN) / graph.width, (frame.height - 2 * MARGIN) / graph.height);
  const scale = clamp(fits, SMALLEST, 1);
  return { scale, x: (frame.width - graph.width * scale) / 2, y: (frame.height - graph.height * scale) / 2 };
}

/** The whole graph if it can be read so, else the part around `focus`. */
export function opening(graph: Size, frame: Size, focus: Point): Camera {
  const whole = fitted(graph, frame);
  if (whole.scale >= LEGIBLE) return whole;
  const scale = clamp((frame.width - 2 * MARGIN) / graph.width, COMFORTABLE, 1);
  const along = (size: number, room: number, at: number): number =>
    size * scale <= room - 2 * MARGIN
      ? (room - size * scale) / 2
      : clamp(room / 2 - at * scale, room - MARGIN - size * scale, MARGIN);
  return { scale, x: along(graph.width, frame.width, focus.x), y: along(graph.height, frame.height, focus.y) };
}

/** Zooms so that what is at `fixed` in the frame stays there. */
export function zoomed({ x, y, scale }: Camera, factor: number, fixed: Point): Camera {
  const next = clamp(scale * factor, SMALLEST, LARGEST);
  return { scale: next, x: fixed.x - ((fixed.x - x) * next) / scale, y: fixed.y - ((fixed.y - y) * next) / scale };
}

export const panned = (camera: Camera, x: number, y: number): Camera => ({
  ...camera,
  x: camera.x + x,
  y: camera.y + y,
});

/** Moves no further than it must for a node to be in the frame. */
export function showing({ x, y, scale }: Camera, frame: Size, node: Point & Size): Camera {
  const along = (now: number, at: number, size: number, room: number): number =>
    clamp(now, PAST_NAMES - (at - size / 2) * scale, room - MARGIN - (at + size / 2) * scale);
  return { scale, x: along(x, node.x, node.width, frame.width), y: along(y, node.y, node.height, frame.height) };
}
