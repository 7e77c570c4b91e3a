import type { ReviewerFlags } from '../engine/plan-review/reviewers.ts';
import { type Field, toggle } from './input.ts';

/** Shared by `gsd-sdk review` and the query that prepares its call. */
export const reviewerFlags = (): Record<keyof ReviewerFlags, Field<boolean, false>> => ({
  claude: toggle('Ask Claude Code'),
  codex: toggle('Ask Codex'),
  gemini: toggle('Ask Gemini CLI'),
  opencode: toggle('Ask OpenCode'),
  cline: toggle('Ask Cline'),
  pi: toggle('Ask pi'),
  ollama: toggle('Ask the server at review.ollama_host'),
  lmStudio: toggle('Ask the server at review.lm_studio_host'),
  llamaCpp: toggle('Ask the server at review.llama_cpp_host'),
  all: toggle('Ask every runtime on PATH but the calling one'),
  qwen: toggle('Not supported'),
  cursor: toggle('Not supported'),
});
