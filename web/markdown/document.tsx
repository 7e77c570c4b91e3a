import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { findFrontmatter } from '../../sdk/src/documents/frontmatter-block.ts';
import { Markdown } from '../../sdk/src/documents/markdown.ts';
import { inWords } from '../ui/words.ts';
import { rendered, Verbatim } from './blocks.tsx';
import { Frontmatter } from './frontmatter.tsx';
import { CurrentFile, Phrase, withoutEntities } from './inline.tsx';
import { type Part, partsOf, type Section } from './sections.ts';

/** These hold paths and commands, whose stars and underscores are no emphasis. */
const LITERAL = ['files', 'automated'];

/** A section's child that serves as its title, and the rest. */
function titled({ parts }: Section, name: string): { title?: ComponentChildren; rest: Part[] } {
  const [first, ...rest] = parts;
  const [only, more] = first && 'parts' in first && first.name === name && !first.attributes ? first.parts : [];
  if (!only || more || 'parts' in only) return { rest: parts };
  const title = (
    <span data-line={only.line}>
      <Phrase text={only.text} />
    </span>
  );
  return { title, rest };
}

function section(part: Section, depth: number): ComponentChildren {
  const { name, line } = part;
  const attributes = part.attributes && <span class="attributes">{part.attributes}</span>;
  const fold = name === 'details' ? 'summary' : name === 'task' ? 'name' : undefined;
  if (fold) {
    const { title, rest } = titled(part, fold);
    return (
      <details class="fold" open={name === 'task'}>
        <summary data-line={line}>
          {title ?? inWords(name)} {attributes}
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

const parts = (all: readonly Part[], depth: number): ComponentChildren =>
  all.map((part) => ('parts' in part ? section(part, depth) : rendered(part)));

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
