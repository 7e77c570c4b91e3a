import { Lexer, type MarkedToken, type Token } from 'marked';
import { type ComponentChildren, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { fileLink } from '../route.ts';
import { aroundPaths, destination } from './links.ts';

/** A line end in a planning file is nearly always meant, as between `**Goal**` and `**Depends on**`. */
export const SYNTAX = { gfm: true, breaks: true };

/** The file being shown, which relative links start from. */
export const CurrentFile = createContext('.planning/');

/** With no extension in use, every token is one of marked's own. */
export const known = (tokens: readonly Token[] = []): readonly MarkedToken[] => tokens as MarkedToken[];

const ENTITIES = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0', mdash: '—', rarr: '→' }),
);

export const withoutEntities = (text: string): string =>
  text.replace(/&(\w+);/g, (whole, name: string) => ENTITIES.get(name) ?? whole);

export const withPathLinks = (text: string): ComponentChildren =>
  aroundPaths(text).map((piece, at) => (at % 2 ? <a href={fileLink(piece)}>{piece}</a> : piece));

function Link({ written, raw, tokens }: { written: string; raw: string; tokens: Token[] }): ComponentChildren {
  const to = destination(written, useContext(CurrentFile));
  if (!to) return raw;
  return (
    <a href={to.href} {...(to.external && { target: '_blank', rel: 'noopener noreferrer', title: to.href })}>
      {inline(tokens, false)}
    </a>
  );
}

/** Only the kinds named here become elements. Anything else, such as HTML or an image, is shown as it was written. */
export function inline(tokens: readonly Token[] | undefined, mayLink = true): ComponentChildren {
  const words = mayLink ? withPathLinks : (text: string): string => text;
  return known(tokens).map((token) => {
    switch (token.type) {
      case 'text':
        return token.tokens ? inline(token.tokens, mayLink) : words(withoutEntities(token.text));
      case 'escape':
        return token.text;
      case 'strong':
        return <strong>{inline(token.tokens, mayLink)}</strong>;
      case 'em':
        return <em>{inline(token.tokens, mayLink)}</em>;
      case 'del':
        // One tilde means "about", as in "~3 files, ~40 lines".
        return token.raw.startsWith('~~') ? (
          <del>{inline(token.tokens, mayLink)}</del>
        ) : (
          ['~', inline(token.tokens, mayLink), '~']
        );
      case 'codespan':
        return <code>{words(token.text)}</code>;
      case 'br':
        return <br />;
      case 'checkbox':
        return null;
      case 'link':
        return mayLink ? (
          <Link written={token.href} raw={token.raw} tokens={token.tokens} />
        ) : (
          inline(token.tokens, false)
        );
      default:
        return token.raw;
    }
  });
}

/** A sentence from a planning file, with its emphasis and code. It has no links, so it can stand inside one. */
export const Phrase = ({ text }: { text: string }): ComponentChildren =>
  inline(Lexer.lexInline(text, { gfm: true }), false);

/** A sentence without its marks of emphasis and code, for a place that takes only text. */
export const plain = (text: string): string => text.replace(/\*\*|`/g, '').replace(/\s+/g, ' ');
