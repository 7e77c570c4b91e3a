import { readField, readFields } from './fields.ts';
import { Frontmatter, yamlChild, yamlStrings } from './frontmatter.ts';
import { itemText, type Line, listItem, Markdown } from './markdown.ts';
import { requirementIds } from './requirements.ts';
import { isPlaceholder } from './sections.ts';
import { columnOf, readTables } from './tables.ts';
import { isYamlMap, type YamlValue } from './yaml-value.ts';

export interface SummaryDecision {
  summary: string;
  rationale: string | null;
  /** The two together, as they were written. */
  text: string;
}

/** The path at the start of an item such as `` `src/a.ts` - adds the cache ``. */
const leadingPath = (item: string): string =>
  /^\W*?`([^`]+)`/.exec(item)?.[1] ?? item.replace(/(?::\s|(?<!\s)\s+(?:\(|[—–-]+\s)).*/, '').trim();

function pathsIn(value: YamlValue | undefined): string[] {
  if (Array.isArray(value))
    return value.flatMap((item) => (isYamlMap(item) && item.path ? yamlStrings(item.path) : yamlStrings(item)));
  return isYamlMap(value) ? Object.values(value).flatMap(pathsIn) : yamlStrings(value);
}

const saysNothing = (text: string): boolean => !text || isPlaceholder(text) || /^\W*none\s*[—–:(-]/i.test(text);

const distinct = (items: readonly string[]): string[] => [
  ...new Set(items.map((item) => item.trim()).filter((item) => !saysNothing(item))),
];

const unbolded = (text: string): string => text.replace(/^\*\*((?:`[^`]*`|(?!\*\*)[^`])+)\*\*(\.?)$/, '$1$2').trim();

function decisionFromText(text: string): SummaryDecision {
  // A colon inside code or parentheses, or after an id such as `D-03`, does not part the what from the why.
  const masked = text.replace(/`[^`]*`|\([^)]{0,500}\)|^\W*[A-Z]+-[\w.-]+\**:/g, (span) => '_'.repeat(span.length));
  const colon = /:\**\s|：/.exec(masked);
  const why = colon && text.slice(colon.index + colon[0].length).trim();
  return {
    summary: unbolded(why ? text.slice(0, colon.index) : text).replace(/^\*\*/, ''),
    rationale: why || null,
    text,
  };
}

const decisionOf = (summary: string, why: string | undefined): SummaryDecision => ({
  summary,
  rationale: why || null,
  text: why ? `${summary}: ${why}` : summary,
});

function decisionsFromYaml(value: YamlValue | undefined): SummaryDecision[] {
  if (Array.isArray(value)) return value.flatMap(decisionsFromYaml);
  const first = (...keys: string[]): string | undefined =>
    keys.map((key) => yamlStrings(yamlChild(value, key)).join('; ')).find(Boolean);
  const summary = first('decision', 'summary', 'choice', 'what', 'title', 'description');
  if (summary) return [decisionOf(summary, first('rationale', 'why', 'reason', 'reasoning'))];
  return yamlStrings(value).map(decisionFromText);
}

/** Hex that has a digit is a hash anywhere. Hex that could be a word or a number is one only as code or as a cell. */
function hashesIn(text: string): string[] {
  return [...text.matchAll(/(?<![\w#./-])[\da-f]{7,40}(?![\w/-]|\.\w)/g)].flatMap(({ 0: hash, index }) => {
    const mixed = /\d/.test(hash) && /[a-f]/.test(hash);
    const setApart =
      /(?:^|[`|]|^\s*[-*])\s*$/.test(text.slice(0, index)) && /^\s*(?:$|[`|:])/.test(text.slice(index + hash.length));
    return mixed || setApart ? [hash] : [];
  });
}

/** A SUMMARY.md. Each part is read when it is asked for, from the frontmatter or else from the body. */
export class Summary {
  readonly frontmatter: Frontmatter;
  private readonly text: string;
  private scanned: Markdown | undefined;

  constructor(text: string) {
    this.text = text;
    this.frontmatter = new Frontmatter(text);
  }

  get markdown(): Markdown {
    this.scanned ??= new Markdown(this.text);
    return this.scanned;
  }

  /** The lines of the sections with such a title, headings included. */
  private linesUnder(title: RegExp): Line[] {
    const { markdown } = this;
    const lines = markdown.headings
      .filter((heading) => heading.level > 1 && title.test(heading.title))
      .flatMap((heading) => markdown.linesIn({ start: heading.line.start, end: markdown.section(heading).end }));
    return [...new Set(lines)];
  }

  /** The paragraph that starts at a line, as one line. */
  private paragraphAt(first: Line): string {
    const parts = [first.prose.trim()];
    for (const line of this.markdown.lines.slice(first.number)) {
      if (!/^\s*[^\s#|]/.test(line.prose) || /^\s*---/.test(line.prose) || listItem(line) || readField(line)?.bold)
        break;
      parts.push(line.prose.trim());
    }
    return parts.join(' ');
  }

  /** What the plan delivered: the labelled one-liner, else the paragraph under the title. */
  get oneLiner(): string | undefined {
    const stated = this.frontmatter.text('one-liner');
    if (stated) return stated;
    const { lines, headings } = this.markdown;
    const label = /^[\s>*-]*one[- ]liner\**\s*[:：](?:\*\*)?\s*/i;
    const labelled = lines.find(({ prose }) => label.test(prose));
    if (labelled) return unbolded(this.paragraphAt(labelled).replace(label, '')) || undefined;
    const titles = [/^one[- ]liner\b/i, /^(?:summary|overview|what was (?:built|done)|objective)$/i];
    const [named, general] = titles.map((title) => this.markdown.heading(title));
    for (const heading of [named, headings.find(({ level }) => level === 1), general]) {
      const first = heading && lines.slice(heading.line.number).find(({ prose }) => prose.trim());
      if (!first || /^\s*(?:[#|<]|---)/.test(first.prose) || listItem(first)) continue;
      const field = readField(first);
      if (field?.bold && field.name.length < 20) continue;
      return unbolded(this.paragraphAt(first).replace(/^>\s*/, ''));
    }
    return undefined;
  }

  /** The files that the frontmatter lists under `key-files`, by what happened to them. */
  get keyFiles(): { created: string[]; modified: string[] } {
    const { frontmatter } = this;
    const paths = (kind: string): string[] =>
      distinct(
        [...pathsIn(frontmatter.get('key-files', kind)), ...pathsIn(frontmatter.get(`files_${kind}`))].map(leadingPath),
      );
    return { created: paths('created'), modified: paths('modified') };
  }

  /** Every file said to be created or changed, in the frontmatter or in a "Files" section. */
  get files(): string[] {
    const { frontmatter, markdown } = this;
    const inFrontmatter = ['key-files', 'files_modified', 'files_created'].flatMap((key) =>
      pathsIn(frontmatter.get(key)).filter((item) => !/^\d+$/.test(item)),
    );
    const inBody = markdown.headings
      .filter(({ title }) => /^(?:key )?files\b/i.test(title))
      .flatMap((heading) => markdown.listItems(markdown.section(heading)))
      .filter((item) => /^\W*?`/.test(item.text));
    return distinct([...inFrontmatter, ...inBody.map((item) => item.text)].map(leadingPath));
  }

  get decisions(): SummaryDecision[] {
    const real = (decisions: SummaryDecision[]): SummaryDecision[] =>
      decisions.filter(({ text }) => !saysNothing(text));
    const stated = real(['key-decisions', 'decisions'].flatMap((key) => decisionsFromYaml(this.frontmatter.get(key))));
    if (stated.length) return stated;
    const { markdown } = this;
    const heading = markdown.heading(/^(?:key )?decisions(?: made)?$/i);
    if (!heading) return [];
    const section = markdown.section(heading);
    const rows = readTables(markdown.linesIn(section)).flatMap((table) => {
      const what = Math.max(0, columnOf(table, /decision/i));
      const why = columnOf(table, /rationale|reason|why/i);
      return table.rows.map(({ cells }) => decisionOf(cells[what]?.text ?? '', cells[why]?.text));
    });
    return real([...rows, ...markdown.listItems(section).map(itemText).map(decisionFromText)]);
  }

  /** The hashes under a "Commits" or "Tasks" heading, on a line labelled as a commit, or in the frontmatter. */
  get commits(): string[] {
    const listed = new Set(this.linesUnder(/\bcommits?\b|^tasks(?: completed)?$/i));
    const lines = this.markdown.lines.filter(
      (line) => listed.has(line) || /^\W*(?:\w+ )?commit(?:s|ted in)?\**:/i.test(line.prose),
    );
    const stated = ['commits', 'commit'].flatMap((key) => this.frontmatter.list(key));
    return [...new Set([...stated, ...lines.map(({ prose }) => prose)].flatMap(hashesIn))];
  }

  /** Undefined when there is no such section, or it gives no verdict. */
  get selfCheck(): 'passed' | 'failed' | undefined {
    const lines = this.linesUnder(/^\W*self[- ]check/i).map(({ prose }) => prose);
    const verdicts = lines.flatMap(
      (line) =>
        /^\W*(?:(?:self[- ]check|result|status|verdict)\W+)+(pass|fail)/i.exec(line)?.[1] ??
        /^\W*(PASS|FAIL)(?:ED)?\b/.exec(line)?.[1] ??
        [],
    );
    if (verdicts.length) return verdicts.some((word) => /fail/i.test(word)) ? 'failed' : 'passed';
    return lines.some((line) => /\bMISSING\b/.test(line)) ? 'failed' : undefined;
  }

  get taskCount(): number | undefined {
    const { frontmatter } = this;
    const stated = ['tasks_completed', 'tasks'].flatMap((key) => [
      frontmatter.text('metrics', key),
      frontmatter.text(key),
    ]);
    const inBody = readFields(this.markdown.lines).filter(({ name }) => /^tasks(?: completed)?$/i.test(name));
    const written = [...inBody.map(({ value }) => value), ...stated].find((value) => /^\d/.test(value ?? ''));
    return written === undefined ? undefined : Number.parseInt(written, 10);
  }

  private graph(key: string): string[] {
    const { frontmatter } = this;
    return distinct([
      ...frontmatter.list(key),
      ...frontmatter.list('dependency-graph', key),
      ...frontmatter.list('dependencies', key),
    ]);
  }

  get provides(): string[] {
    return this.graph('provides');
  }

  get affects(): string[] {
    return this.graph('affects');
  }

  get techAdded(): string[] {
    const added = this.frontmatter.get('tech-stack', 'added');
    const items = Array.isArray(added) ? added : [added];
    return distinct(items.flatMap((item) => yamlStrings(yamlChild(item, 'name') ?? item)));
  }

  get patterns(): string[] {
    const established = distinct(this.frontmatter.list('patterns-established'));
    return established.length ? established : distinct(this.frontmatter.list('tech-stack', 'patterns'));
  }

  get requirementsCompleted(): string[] {
    const keys = ['requirements-completed', 'requirements-fulfilled', 'requirements-satisfied', 'requirements'];
    const key = keys.find((name) => this.frontmatter.get(name) !== undefined);
    return key ? requirementIds(this.frontmatter.list(key).join(', ')) : [];
  }
}

/** The files that a SUMMARY.md says were created or changed, from its frontmatter and its "Files" section. */
export const summaryFiles = (text: string): string[] => new Summary(text).files;
