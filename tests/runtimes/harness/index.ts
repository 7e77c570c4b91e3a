export { type DriveOptions, drive, hasOwnAgents, RUNTIMES, type Run, type Runtime, UnfinishedRun } from './drive.ts';
export { acknowledgeGeminiAgents } from './gemini-agents.ts';
export type { Model, Script } from './model.ts';
export { ApiFailure } from './model-server.ts';
export { driveRunner, type RunnerOptions } from './runner.ts';
export { createScratch, type Scratch, writeFiles } from './scratch.ts';
