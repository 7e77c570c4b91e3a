// Written by the build from the files in families/, so that a call loads only the one it needs. Do not edit.

/** Each family's names and aliases, with a space between them. */
// biome-ignore format: one line for each family
export const FAMILY_NAMES: readonly string[] = [
  'agent.describe',
  'agent-skills',
  'audit-open audit-uat audit.open uat.render-checkpoint',
  'branch.start check.ship-ready pr-branch',
  'note.add note.list note.promote seed.plant todo.add todo.table',
  'phase.changed-files review.findings review.fix review.record review.record-fixes review.skip',
  'check.secrets codebase.check codebase.record codebase.survey',
  'command.help',
  'commands',
  'check-commit commit commit-hooks commit-task commit-to-subrepo',
  'milestone.complete phase.complete phases.archive',
  'config-ensure-section config-get config-new-project config-path config-set config-set-model-profile resolve-model',
  'debug.close debug.list debug.note debug.start debug.status',
  'decisions.add',
  'discussion.finish discussion.open discussion.record discussion.skip',
  'doctor',
  'check.executed plan.answer plan.begin plan.checkpoint plan.reopen wave.record wave.start',
  'experiment.list experiment.record experiment.start experiment.wrap',
  'forensics.history',
  'frontmatter.get frontmatter.merge frontmatter.set frontmatter.validate',
  'check.decision-coverage-plan check.decision-coverage-verify check.open-questions check.plans check.requirement-coverage decisions.parse',
  'graphify.build graphify.diff graphify.query graphify.status',
  'from-gsd2',
  'check.ingest-conflicts ingest.documents ingest.start',
  'docs-init init.map-codebase',
  'init.discuss-phase',
  'init.manager',
  'init.execute-phase init.phase-op init.verify-work',
  'init.plan-phase',
  'init.progress',
  'init.ingest-docs init.milestone-op init.new-milestone init.new-project',
  'init.quality',
  'init.quick init.resume',
  'patches.list patches.settle patches.show sync-skills.plan update.check',
  'detect-custom-files skill-manifest skill.manifest',
  'generate-claude-md',
  'intel.diff intel.extract-exports intel.patch-meta intel.query intel.record intel.snapshot intel.status intel.update intel.validate',
  'learnings.copy learnings.delete learnings.list learnings.prune learnings.query',
  'milestone.close milestone.evidence milestone.gaps milestone.record-audit milestone.tag phases.cleanup',
  'current-timestamp generate-slug',
  'find-phase phase.list-artifacts phase.list-plans phase.mvp-mode phase.next-decimal phases.list',
  'phase.add phase.add-batch phase.edit phase.insert phase.promote phase.remove phases.clear',
  'plan-review.prepare plan-review.status',
  'detect.phase-type phase-plan-index plan.task-structure task.is-behavior-adding validation.map verify.plan-structure',
  'init.profile-user profile.answer profile.discard',
  'generate-claude-profile generate-dev-preferences profile-questionnaire write-profile',
  'progress progress.bar progress.json progress.table stats stats.json stats.table',
  'prompt.get',
  'check.contract contract.record eval-review.record security.accept security.record security.threat-models ui-review.folder ui-review.record validation.record',
  'quick.finish quick.list quick.start quick.status',
  'check.completion check.gates check.phase-ready check.verification-status',
  'requirements.extract-from-plans requirements.mark-complete',
  'roadmap.analyze',
  'roadmap.annotate-dependencies roadmap.record-plans roadmap.update-plan-progress',
  'backlog.list roadmap.dependencies',
  'roadmap.get-phase',
  'check.roadmap milestone.start roadmap.adopt',
  'route.next-action',
  'run.cost run.journal run.models run.status',
  'seed.list',
  'check.integrity handoff.clear handoff.write session.brief session.report',
  'settings.set settings.show',
  'ship.prepare',
  'handoff.artifacts handoff.next handoff.offer handoff.record handoff.reset handoff.status',
  'state.add-blocker state.add-decision state.add-roadmap-evolution state.record-metric state.record-session state.resolve-blocker',
  'state.advance-plan state.begin-phase state.complete-phase state.milestone-switch state.patch state.update state.update-progress',
  'state state-snapshot state.get state.load',
  'state.signal-resume state.signal-waiting',
  'state.prune state.sync state.validate',
  'state.json state.planned-phase',
  'history-digest history.digest summary-extract summary.extract',
  'phase.scaffold scaffold template.fill template.select',
  'thread.close thread.create thread.list thread.resume thread.status',
  'init.todos list-todos list.todos todo.close todo.complete todo.match-phase',
  'trace',
  'tracker.clear tracker.set tracker.show tracker.start',
  'extract-messages extract.messages profile-sample scan-sessions',
  'uat.finish uat.gaps uat.investigate uat.list uat.record uat.start',
  'undo.apply undo.preview',
  'agent.classify-failure user-story.validate validate.agents validate.consistency validate.context validate.health',
  'verification.brief verification.check verification.record',
  'gap-analysis verify-path-exists verify-summary verify.artifacts verify.codebase-drift verify.commits verify.key-links verify.path-exists verify.phase-completeness verify.references verify.schema-drift verify.summary',
  'view.dependencies view.subjects view.trace',
  'view.overview',
  'view.commits view.file view.files view.phase view.roadmap view.search',
  'websearch',
  'check.auto-mode check.config-gates',
  'init.list-workspaces init.new-workspace init.remove-workspace workspace.create workspace.list workspace.remove',
  'workstream.complete workstream.create workstream.get workstream.list workstream.progress workstream.set workstream.status',
  'worktree.cleanup worktree.cleanup-wave worktree.create worktree.list worktree.merge worktree.merge-wave worktree.remove',
];

// biome-ignore format: one line for each family
export function loadFamily(index: number) {
  switch (index) {
    case 0: return import('./families/agent-launch.ts');
    case 1: return import('./families/agent-skills.ts');
    case 2: return import('./families/audit.ts');
    case 3: return import('./families/branch.ts');
    case 4: return import('./families/capture.ts');
    case 5: return import('./families/code-review.ts');
    case 6: return import('./families/codebase.ts');
    case 7: return import('./families/command-help.ts');
    case 8: return import('./families/commands.ts');
    case 9: return import('./families/commit.ts');
    case 10: return import('./families/completion.ts');
    case 11: return import('./families/config.ts');
    case 12: return import('./families/debug.ts');
    case 13: return import('./families/decisions.ts');
    case 14: return import('./families/discussion.ts');
    case 15: return import('./families/doctor.ts');
    case 16: return import('./families/execution.ts');
    case 17: return import('./families/experiments.ts');
    case 18: return import('./families/forensics.ts');
    case 19: return import('./families/frontmatter.ts');
    case 20: return import('./families/gates.ts');
    case 21: return import('./families/graphify.ts');
    case 22: return import('./families/gsd2.ts');
    case 23: return import('./families/ingest.ts');
    case 24: return import('./families/init-codebase.ts');
    case 25: return import('./families/init-discuss.ts');
    case 26: return import('./families/init-manager.ts');
    case 27: return import('./families/init-phase.ts');
    case 28: return import('./families/init-plan.ts');
    case 29: return import('./families/init-progress.ts');
    case 30: return import('./families/init-project.ts');
    case 31: return import('./families/init-quality.ts');
    case 32: return import('./families/init-session.ts');
    case 33: return import('./families/install-upkeep.ts');
    case 34: return import('./families/installed-files.ts');
    case 35: return import('./families/instructions.ts');
    case 36: return import('./families/intel.ts');
    case 37: return import('./families/learnings.ts');
    case 38: return import('./families/milestone-closing.ts');
    case 39: return import('./families/naming.ts');
    case 40: return import('./families/phase-lookup.ts');
    case 41: return import('./families/phase-structure.ts');
    case 42: return import('./families/plan-review.ts');
    case 43: return import('./families/plans.ts');
    case 44: return import('./families/profile-run.ts');
    case 45: return import('./families/profile.ts');
    case 46: return import('./families/progress.ts');
    case 47: return import('./families/prompt.ts');
    case 48: return import('./families/quality-reports.ts');
    case 49: return import('./families/quick.ts');
    case 50: return import('./families/readiness.ts');
    case 51: return import('./families/requirements.ts');
    case 52: return import('./families/roadmap-analyze.ts');
    case 53: return import('./families/roadmap-plans.ts');
    case 54: return import('./families/roadmap-review.ts');
    case 55: return import('./families/roadmap.ts');
    case 56: return import('./families/roadmapping.ts');
    case 57: return import('./families/route.ts');
    case 58: return import('./families/run-ledger.ts');
    case 59: return import('./families/seed-list.ts');
    case 60: return import('./families/session.ts');
    case 61: return import('./families/settings.ts');
    case 62: return import('./families/ship.ts');
    case 63: return import('./families/stages.ts');
    case 64: return import('./families/state-notes.ts');
    case 65: return import('./families/state-position.ts');
    case 66: return import('./families/state-read.ts');
    case 67: return import('./families/state-signals.ts');
    case 68: return import('./families/state-upkeep.ts');
    case 69: return import('./families/state.ts');
    case 70: return import('./families/summaries.ts');
    case 71: return import('./families/templates.ts');
    case 72: return import('./families/thread.ts');
    case 73: return import('./families/todos.ts');
    case 74: return import('./families/trace.ts');
    case 75: return import('./families/tracker.ts');
    case 76: return import('./families/transcripts.ts');
    case 77: return import('./families/uat.ts');
    case 78: return import('./families/undo.ts');
    case 79: return import('./families/validate.ts');
    case 80: return import('./families/verification.ts');
    case 81: return import('./families/verify.ts');
    case 82: return import('./families/view-graphs.ts');
    case 83: return import('./families/view-overview.ts');
    case 84: return import('./families/view.ts');
    case 85: return import('./families/websearch.ts');
    case 86: return import('./families/workflow-settings.ts');
    case 87: return import('./families/workspace.ts');
    case 88: return import('./families/workstream.ts');
    case 89: return import('./families/worktree.ts');
    default: return undefined;
  }
}
