import type { ComponentChildren } from 'preact';
import { SHAPES } from '../ui/icon.tsx';
import type { Placed } from './layout.ts';

const TEXT_START = 34;

let ruler: CanvasRenderingContext2D | null | undefined;

/** SVG text does not shorten itself. */
function shortened(text: string, font: string, room: number): string {
  ruler ??= document.createElement('canvas').getContext('2d');
  if (!ruler) return text;
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  if (ruler.measureText(text).width <= room) return text;
  const letters = [...text].slice(0, room / 3);
  while (letters.length && ruler.measureText(`${letters.join('')}…`).width > room) letters.pop();
  return `${letters.join('').trimEnd()}…`;
}

/** What a node looks like, drawn from its corner. */
export function nodeFace({ title, detail, tone, icon, width, height }: Placed): ComponentChildren {
  const room = width - TEXT_START - 10;
  return (
    <>
      <title>{detail ? `${title}\n${detail}` : title}</title>
      <rect width={width} height={height} rx="7" />
      <path class="glyph" d={SHAPES[icon ?? tone]} transform={`translate(11 ${detail ? 9 : 7})`} />
      <text class={detail ? 'title' : 'small'} x={TEXT_START} y={detail ? 21.5 : 19}>
        {shortened(title, detail ? '500 13px' : '12px', room)}
      </text>
      {detail && (
        <text class="small detail" x={TEXT_START} y="38.5">
          {shortened(detail, '12px', room)}
        </text>
      )}
    </>
  );
}
