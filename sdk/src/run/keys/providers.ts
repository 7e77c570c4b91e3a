import type { Host } from '../../project/host.ts';

export const PROVIDER_IDS = [
  'anthropic',
  'openai',
  'google',
  'groq',
  'xai',
  'openrouter',
  'mistral',
  'cerebras',
  'azure',
  'custom',
  'brave',
  'tavily',
  'context7',
  'jina',
  'slack',
  'discord',
  'telegram',
] as const;
export type ProviderId = (typeof PROVIDER_IDS)[number];

export interface Provider {
  /** A stored key is passed on in each of these, because the CLIs differ in which they read. */
  variables: readonly string[];
  /** Credentials of another sort. They too win over a stored key, but are never set or tested. */
  otherVariables?: readonly string[];
  /** Other tools' names for it in auth.json. */
  aliases?: readonly string[];
  /** The variables that name its base URL. A stored endpoint is passed on in each. */
  addressVariables: readonly string[];
  /** Its usual base URL. With none, each key has an endpoint of its own. */
  address?: string;
}

export const PROVIDERS: Record<ProviderId, Provider> = {
  anthropic: {
    variables: ['ANTHROPIC_API_KEY'],
    otherVariables: ['ANTHROPIC_AUTH_TOKEN', 'ANTHROPIC_OAUTH_TOKEN', 'CLAUDE_CODE_OAUTH_TOKEN'],
    addressVariables: ['ANTHROPIC_BASE_URL'],
    address: 'https://api.anthropic.com',
  },
  openai: {
    variables: ['OPENAI_API_KEY', 'CODEX_API_KEY'],
    addressVariables: ['OPENAI_BASE_URL'],
    address: 'https://api.openai.com/v1',
  },
  google: {
    variables: ['GEMINI_API_KEY', 'GOOGLE_GENERATIVE_AI_API_KEY'],
    otherVariables: ['GOOGLE_API_KEY'],
    addressVariables: ['GOOGLE_GEMINI_BASE_URL'],
    address: 'https://generativelanguage.googleapis.com',
  },
  groq: { variables: ['GROQ_API_KEY'], addressVariables: ['GROQ_BASE_URL'], address: 'https://api.groq.com' },
  xai: { variables: ['XAI_API_KEY'], addressVariables: ['XAI_BASE_URL'], address: 'https://api.x.ai/v1' },
  openrouter: {
    variables: ['OPENROUTER_API_KEY'],
    addressVariables: ['OPENROUTER_BASE_URL'],
    address: 'https://openrouter.ai/api/v1',
  },
  mistral: {
    variables: ['MISTRAL_API_KEY'],
    addressVariables: ['MISTRAL_BASE_URL'],
    address: 'https://api.mistral.ai',
  },
  cerebras: {
    variables: ['CEREBRAS_API_KEY'],
    addressVariables: ['CEREBRAS_BASE_URL'],
    address: 'https://api.cerebras.ai',
  },
  azure: {
    variables: ['AZURE_OPENAI_API_KEY', 'AZURE_API_KEY'],
    aliases: ['azure-openai-responses'],
    addressVariables: ['AZURE_OPENAI_BASE_URL', 'AZURE_OPENAI_ENDPOINT'],
  },
  custom: {
    variables: ['CUSTOM_OPENAI_API_KEY'],
    aliases: ['custom-openai'],
    addressVariables: ['CUSTOM_OPENAI_BASE_URL'],
  },
  brave: {
    variables: ['BRAVE_API_KEY'],
    addressVariables: ['GSD_BRAVE_BASE_URL'],
    address: 'https://api.search.brave.com',
  },
  tavily: {
    variables: ['TAVILY_API_KEY'],
    addressVariables: ['GSD_TAVILY_BASE_URL'],
    address: 'https://api.tavily.com',
  },
  context7: {
    variables: ['CONTEXT7_API_KEY'],
    addressVariables: ['CONTEXT7_API_URL'],
    address: 'https://context7.com/api',
  },
  jina: { variables: ['JINA_API_KEY'], addressVariables: ['GSD_JINA_BASE_URL'], address: 'https://api.jina.ai' },
  slack: {
    variables: ['SLACK_BOT_TOKEN'],
    aliases: ['slack_bot'],
    addressVariables: ['GSD_SLACK_BASE_URL'],
    address: 'https://slack.com/api',
  },
  discord: {
    variables: ['DISCORD_BOT_TOKEN'],
    aliases: ['discord_bot'],
    addressVariables: ['GSD_DISCORD_BASE_URL'],
    address: 'https://discord.com/api/v10',
  },
  telegram: {
    variables: ['TELEGRAM_BOT_TOKEN'],
    aliases: ['telegram_bot'],
    addressVariables: ['GSD_TELEGRAM_BASE_URL'],
    address: 'https://api.telegram.org',
  },
};

export const findProvider = (id: string): ProviderId | undefined => PROVIDER_IDS.find((known) => known === id);

/** The names that a provider's entries may stand under in auth.json. */
export const namesOf = (id: ProviderId): string[] => [id, ...(PROVIDERS[id].aliases ?? [])];

export interface Variable {
  name: string;
  value: string;
}

/** Those of the variables that hold something. CI systems set a missing secret to the empty string. */
export const setVariables = ({ env }: Host, names: readonly string[]): Variable[] =>
  names.map((name) => ({ name, value: env[name]?.trim() ?? '' })).filter(({ value }) => value);

/** The credentials for a provider that the environment has, any of which wins over the file. */
export const environmentCredentials = (host: Host, id: ProviderId): Variable[] =>
  setVariables(host, [...PROVIDERS[id].variables, ...(PROVIDERS[id].otherVariables ?? [])]);
