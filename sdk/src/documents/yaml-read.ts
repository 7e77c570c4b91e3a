import { EVENT_ID, type Event, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from 'js-yaml';
import { GsdError } from '../errors.ts';
import { indentOf } from './lines.ts';
import { isYamlMap, type YamlMap, type YamlValue } from './yaml-value.ts';

const MAX_DEPTH = 50;
/** Counted with aliases expanded, which is what stops an alias bomb. */
const MAX_NODES = 50_000;

/** Anchors seen so far, each with its expanded size. Shared by the entries of one block. */
export type Anchors = Map<string, { value: YamlValue; nodes: number }>;

/** Reads one `key: value` entry. If it is not valid YAML, `problem` says why, and the value is a best reading. */
export function readEntry(source: string, anchors: Anchors): { value: YamlValue; problem?: string } {
  const strict = tryParse(source, anchors);
  if ('value' in strict) return strict;
  const mended = tryParse(quoteLooseText(source), anchors);
  const asText = source.slice(source.indexOf(':') + 1).trim();
  return { value: 'value' in mended ? mended.value : asText, problem: strict.invalid };
}

function tryParse(source: string, anchors: Anchors): { value: YamlValue; problem?: string } | { invalid: string } {
  const input = `${source}\n`;
  try {
    const builder = new TreeBuilder(input, parseEvents(input, { maxDepth: MAX_DEPTH }), anchors);
    const root = builder.node();
    const values = isYamlMap(root) ? Object.values(root) : [];
    return values.length === 1 ? { value: values[0] ?? null, problem: builder.problem } : { invalid: 'not one key' };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    if (/depth/i.test(error.reason)) {
      throw new GsdError('limit_exceeded', `the frontmatter is nested over ${MAX_DEPTH} levels deep. Flatten it.`);
    }
    return { invalid: error.reason };
  }
}

class TreeBuilder {
  problem: string | undefined;
  private readonly source: string;
  private readonly events: Event[];
  private readonly anchors: Anchors;
  private position = 1;
  private nodes = 0;

  constructor(source: string, events: Event[], anchors: Anchors) {
    this.source = source;
    this.events = events;
    this.anchors = anchors;
  }

  node(): YamlValue {
    const event = this.events[this.position++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return null;
    const anchor = event.anchorStart < 0 ? '' : this.source.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      const target = this.anchors.get(anchor);
      if (!target) throw new YAMLException(`unknown alias *${anchor}`);
      this.count(target.nodes);
      return target.value;
    }
    const before = this.nodes;
    this.count(1);
    let value: YamlValue;
    if (event.type === EVENT_ID.SEQUENCE) value = this.sequence();
    else if (event.type === EVENT_ID.MAPPING) value = this.mapping();
    else if (event.style !== SCALAR_STYLE.PLAIN) value = getScalarValue(this.source, event);
    else if (event.valueStart >= event.valueEnd) value = null;
    else value = getScalarValue(this.source, event) + this.issueNumberAfter(event.valueEnd);
    if (anchor) this.anchors.set(anchor, { value, nodes: this.nodes - before });
    return value;
  }

  private count(nodes: number): void {
    this.nodes += nodes;
    if (this.nodes > MAX_NODES) {
      throw new GsdError('limit_exceeded', `the frontmatter expands to over ${MAX_NODES} values. Remove its aliases.`);
    }
  }

  /** YAML cuts `fixes #12` at the `#`, which its author never means. */
  private issueNumberAfter(offset: number): string {
    if (!this.source.startsWith(' #', offset)) return '';
    const rest = this.source.slice(offset, this.source.indexOf('\n', offset));
    return /^ #\d/.test(rest) ? rest.replace(/(?<!\s)\s+#\s.*/, '').trimEnd() : '';
  }

  private more(): boolean {
    if (this.events[this.position]?.type !== EVENT_ID.POP) return this.position < this.events.length;
    this.position++;
    return false;
  }

  private sequence(): YamlValue[] {
    const items: YamlValue[] = [];
    while (this.more()) items.push(this.node());
    // `- Note: text` among sentences is one more sentence, although YAML makes a map of it.
    const amongText = items.some((item) => typeof item === 'string');
    return items.map((item) => {
      const [pair, ...others] = isYamlMap(item) ? Object.entries(item) : [];
      if (!pair || others.length || typeof pair[1] !== 'string') return item;
      return amongText || /\s/.test(pair[0]) ? `${pair[0]}: ${pair[1]}` : item;
    });
  }

  private mapping(): YamlMap {
    const pairs = new Map<string, YamlValue>();
    while (this.more()) {
      const key = this.node();
      if (typeof key !== 'string') throw new YAMLException('a key is not text');
      if (pairs.has(key)) this.problem = `duplicate key ${key}`;
      pairs.set(key, this.node());
    }
    return Object.fromEntries(pairs);
  }
}

/** Rewrites each value that YAML rejects on its own (prose with colons, regex escapes) as a quoted string. */
function quoteLooseText(source: string): string {
  const rows: { head: string; value: string; indent: number }[] = [];
  for (const line of source.split('\n').map((text) => text.replace(/^\t+/, (tabs) => '  '.repeat(tabs.length)))) {
    const [, space = '', dash = '', key = '', value = ''] =
      /^( *)((?:-(?: +|$))*)([\w.-]+:(?: +|$))?(.*)$/s.exec(line) ?? [];
    const last = rows.at(-1);
    const deeper = last && (indentOf(line) < 0 || indentOf(line) > last.indent);
    // A line with neither dash nor key, level with an item's key, shows that the key was only the start of a sentence.
    const wraps = last?.value && !dash && !key && !deeper && indentOf(line) > 0 && !value.startsWith('#');
    if (last && wraps) {
      const lead = /^[ -]*/.exec(last.head)?.[0] ?? '';
      rows[rows.length - 1] = {
        head: lead,
        value: `${last.head.slice(lead.length)}${last.value}\n${line}`,
        indent: last.indent - 1,
      };
    } else if (last?.value && deeper) last.value += `\n${line}`;
    else if (!line.trimStart().startsWith('#')) {
      rows.push({ head: space + dash + key, value, indent: space.length + (key ? dash.length : 0) });
    }
  }
  return rows.map(({ head, value }) => head + (isValidValue(value) ? value : quoted(value))).join('\n');
}

const isValidValue = (value: string): boolean => !value.trim() || 'value' in tryParse(`k: ${value}`, new Map());

function quoted(loose: string): string {
  const text = loose.trim().replace(/(?<!\s)\s*\n\s*/g, ' ');
  const unquote = (item: string): string => /^(["'])(.*)\1$/.exec(item)?.[2] ?? item;
  const items = /^\[(.*)\]$/.exec(text)?.[1]?.match(/\s*(?:"[^"]*"|'[^']*'|[^,]+)/g);
  return JSON.stringify(items ? items.map((item) => unquote(item.trim())) : unquote(text));
}
