import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { findFrontmatter } from '../../sdk/src/documents/frontmatter-block.ts';
import { Markdown } from '../../sdk/src/documents/markdown.ts';
import { inWords } from '../ui/words.ts';
import { rendered, Verbatim } from './blocks.tsx';
import { Frontmatter } from './frontmatter.tsx';
import { CurrentFile, Phrase, withoutEntities } from './inline.tsx';
import { keyed, openingOf } from './keyed.tsx';
import { type Part, type Prose, partsOf, type Section } from './sections.ts';

/** These hold paths and commands, whose stars and underscores are no emphasis. */
const LITERAL = ['files', 'automated'];

/** The sections that fold, and the child that is the title of each. */
const FOLDS = new Map([
  ['details', 'summary'],
  ['task', 'name'],
]);

function titled({ name, parts }: Section): { title?: Prose; rest: Part[] } {
  const [first, ...rest] = parts;
  const isTitle = first && 'parts' in first && first.name === FOLDS.get(name) && !first.attributes;
  const [only, more] = isTitle ? first.parts : [];
  return !only || more || 'parts' in only ? { rest: parts } : { title: only, rest };
}

function section(part: Section, depth: number): ComponentChildren {
  const { name, line } = part;
  const attributes = part.attributes && <span class="attributes">{part.attributes}</span>;
  if (FOLDS.has(name)) {
    const { title, rest } = titled(part);
    return (
      <details class="fold" open={name === 'task'}>
        <summary data-line={line}>
          {title ? (
            <span data-line={title.line}>
              <Phrase text={title.text} />
            </span>
          ) : (
            inWords(name)
          )}{' '}
          {attributes}
        </summary>
        <div>{parts(rest, name === 'task' ? depth + 1 : depth)}</div>
      </details>
    );
  }
  const literal = (each: Part): ComponentChildren =>
    'parts' in each ? (
      section(each, depth + 1)
    ) : (
      <Verbatim kind="literal" line={each.line} text={withoutEntities(each.text)} />
    );
  return (
    <div class={depth ? 'tagged field' : 'tagged'}>
      <div class="tag" data-line={line}>
        {inWords(name)} {attributes}
      </div>
      <div>{LITERAL.includes(name) ? part.parts.map(literal) : parts(part.parts, depth + 1)}</div>
    </div>
  );
}

const nameOf = (part: Part): string =>
  'parts' in part ? `${part.name} ${openingOf(titled(part).title?.text ?? '')}` : '';

const parts = (all: readonly Part[], depth: number): ComponentChildren =>
  keyed(all, nameOf, (part) => ('parts' in part ? section(part, depth) : rendered(part)));

/** A planning file, rendered. */
export function Document({ path, text }: { path: string; text: string }): ComponentChildren {
  const content = useMemo(() => {
    const block = findFrontmatter(text);
    return [block && <Frontmatter block={block} />, parts(partsOf(new Markdown(text)), 0)];
  }, [text]);
  return (
    <CurrentFile.Provider value={path}>
      <div class="markdown">{content}</div>
    </CurrentFile.Provider>
  );
}
