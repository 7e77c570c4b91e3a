import { findCitations, type Hit, type Source } from '../gates/citations.ts';
import type { GraphNode } from './model.ts';

/** What a phase's files can cite. */
export interface Citables {
  decisions: { node: GraphNode; text: string }[];
  requirement(name: string): GraphNode | undefined;
}

/** Loose on purpose: it only narrows thousands of requirements to the few that `findCitations` has to try. */
const ID_LIKE = /(?<![A-Z])[A-Z][A-Z\d]{0,40}(?:[-‐‑–][A-Z][A-Z\d]{0,40}){0,12}[-‐‑–]\d+(?:\.\d+)*[a-z]?/g;

/** The first citation in a source of each decision and requirement, by the rule that the gates use. */
export function mentionsIn(source: Source, { decisions, requirement }: Citables): { node: GraphNode; hit: Hit }[] {
  const names = new Set(source.lines.flatMap(({ text }) => text.match(ID_LIKE) ?? []));
  const requirements = [...names].flatMap((name) => requirement(name.replace(/[‐‑–]/g, '-')) ?? []);
  const items = [
    ...decisions.map(({ node, text }) => ({ node, id: node.name, aliases: node.aliases, text })),
    ...requirements.map((node) => ({ node, id: node.name })),
  ];
  return [...findCitations(items, [source])].flatMap(([{ node }, [hit]]) => (hit ? [{ node, hit }] : []));
}
