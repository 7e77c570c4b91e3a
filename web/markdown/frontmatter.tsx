import type { ComponentChildren } from 'preact';
import { type Entry, type FrontmatterBlock, splitEntries } from '../../sdk/src/documents/frontmatter-block.ts';
import { indentOf, type RawLine } from '../../sdk/src/documents/lines.ts';
import { withPathLinks } from './inline.tsx';

/** Longer frontmatter starts folded, so that the text is on the first screen. */
const MOST_LINES_OPEN = 14;

/** A line that wraps goes on under its text, not under its indentation and dash. */
function nested({ text, number }: RawLine, margin: number): ComponentChildren {
  const [lead = ''] = /^\s*(?:- )?/.exec(text) ?? [];
  return (
    <span class="line hanging" data-line={number}>
      <span class="muted">{lead.slice(Math.min(margin, Math.max(0, indentOf(text)))).replaceAll('  ', '\u2003')}</span>
      <span>{withPathLinks(text.slice(lead.length))}</span>
    </span>
  );
}

function row({ key, label, lines: [first, ...rest] }: Entry): ComponentChildren {
  const margin = Math.max(0, indentOf(rest[0]?.text ?? ''));
  const value = first.text.slice(label.length).trim();
  return (
    <div data-line={first.number}>
      <dt>{key}</dt>
      <dd>
        {value && <span class="line">{withPathLinks(value)}</span>}
        {rest.map((line) => nested(line, margin))}
      </dd>
    </div>
  );
}

const remark = ({ text, number }: RawLine): ComponentChildren =>
  text.trim() && (
    <div data-line={number}>
      <dt class="remark">{text}</dt>
    </div>
  );

/** Each key beside its value as written, so that YAML which does not parse is shown too, and so are comments. */
export function Frontmatter({ block }: { block: FrontmatterBlock }): ComponentChildren {
  const entries = splitEntries(block.lines);
  const owners = new Map(entries.flatMap((entry) => entry.lines.map((line) => [line, entry] as const)));
  const draw = (line: RawLine): ComponentChildren => {
    const entry = owners.get(line);
    return entry ? entry.lines[0] === line && row(entry) : remark(line);
  };
  return (
    <details class="frontmatter" open={block.lines.length <= MOST_LINES_OPEN}>
      <summary>
        Frontmatter <span class="muted clipped">{entries.map(({ key }) => key).join(', ')}</span>
      </summary>
      <dl>{block.lines.map(draw)}</dl>
    </details>
  );
}
