import { resolve } from 'node:path';
import { INSTALL_REASONS } from '../installer/errors.ts';
import { readSources } from '../installer/prompts/read.ts';
import { formatTable } from '../sdk/src/documents/tables.ts';
import { grouped } from '../sdk/src/engine/command-help.ts';
import { profileModels } from '../sdk/src/engine/models.ts';
import { REASONS } from '../sdk/src/errors.ts';
import { OTHER_SPELLINGS, PROFILES, SETTINGS, type Setting } from '../sdk/src/project/settings.ts';
import { allQueries } from '../sdk/src/query/registry.ts';
import { GLOBAL_FLAGS } from '../sdk/src/surfaces/cli/global-flags.ts';
import { synopsis, typedFields } from '../sdk/src/surfaces/cli/help.ts';
import { mcpPlaces, runtimeBlocks } from './runtime-reference.ts';

const code = (text: string): string => `\`${text}\``;
/** Angle brackets in prose would be taken for HTML. */
const prose = (text: string): string => text.replace(/<[\w-]+>/g, code);
const reasonTable = (reasons: Record<string, string>): string =>
  formatTable(
    ['Reason', 'Meaning'],
    Object.entries(reasons).map(([reason, meaning]) => [code(reason), meaning]),
  );

async function queryList(): Promise<string> {
  const entries = (await allQueries()).map((query) => {
    const aliases = query.aliases?.length ? ` Also ${query.aliases.map(code).join(', ')}.` : '';
    const fields = typedFields(query).map(({ typed, about }) => `\n- ${code(typed)}: ${prose(about)}`);
    return `### ${query.name}\n\n${code(synopsis(query))}\n\n${prose(query.summary)}${query.writes ? ' **Writes.**' : ''}${query.usesNetwork ? ' **Uses the network.**' : ''}${query.served ? ' **Served** by [the dashboard](dashboard.md#the-api).' : ''}${aliases}${fields.length ? '\n' : ''}${fields.join('')}`;
  });
  return entries.join('\n\n');
}

function settingsTable(): string {
  const others = new Map(Object.entries(OTHER_SPELLINGS));
  const rows = Object.entries<Setting>(SETTINGS).map(([key, { fallback, expects }]) => [
    [key, others.get(key) ?? []].flat().map(code).join(', or '),
    fallback === null ? 'unset' : code(JSON.stringify(fallback)),
    expects,
  ]);
  return formatTable(['Key', 'Default', 'Values'], rows);
}

const sources = readSources(resolve(import.meta.dirname, '..'));

function commandTables(): string {
  const groups = grouped(sources.commands).map(({ title, members }) => {
    const rows = members.map(({ name, description, argumentHint }) => [
      code(`/gsd-${name}`),
      argumentHint ? code(argumentHint) : '',
      prose(description),
    ]);
    return `## ${title}\n\n${formatTable(['Command', 'Arguments', 'Purpose'], rows)}`;
  });
  return groups.join('\n\n');
}

function agentTable(): string {
  const tiers = PROFILES.filter((profile) => profile !== 'inherit').map(
    (profile) => [profile, profileModels(profile)] as const,
  );
  const rows = sources.agents.map(({ name, description, tools, mainLoop }) => [
    `${name}${mainLoop ? ' \\*' : ''}`,
    description,
    tools.join(', '),
    ...tiers.map(([, models]) => models[name] ?? ''),
  ]);
  return formatTable(['Agent', 'Purpose', 'Tools', ...tiers.map(([profile]) => profile)], rows);
}

/** The parts of the docs that come from the code: for each page, its marked blocks by name. */
export async function referenceBlocks(): Promise<Record<string, Record<string, string>>> {
  const flags = GLOBAL_FLAGS.map(({ names, value, about }) => [
    code(`${names.join(', ')} ${value ?? ''}`.trim()),
    about,
  ]);
  return {
    'docs/queries.md': { queries: await queryList() },
    'docs/commands.md': { commands: commandTables() },
    'docs/agents.md': { agents: agentTable() },
    'docs/sdk.md': { flags: formatTable(['Flag', 'Effect'], flags), reasons: reasonTable(REASONS) },
    'docs/configuration.md': { settings: settingsTable() },
    'docs/mcp.md': { places: mcpPlaces() },
    'docs/runtimes.md': runtimeBlocks(),
    'docs/installing.md': { reasons: reasonTable(INSTALL_REASONS) },
  };
}
