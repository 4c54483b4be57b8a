import { shareBrowser } from '../../browser/page/browser.ts';
import type { EquivCheckResult, EquivTier } from '../../protocol/equiv.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { Project } from './analysis/project.ts';
import type { Boot } from './boot/boot.ts';
import { type RunOptions, type TierOptions, checkLimits, checkOptions } from './options.ts';
import { type FileImports, analyseImportGraph, importGraphTier } from './tiers/import-graph.ts';
import { symbolTier } from './tiers/symbols.ts';

export interface ContextOptions extends RunOptions {
  /** Whether tier R also requires the candidate to build. The default is true. */
  readonly bootForReplay?: boolean;
  /** Report a tier that finds no browser or no Node as red. The default is to throw. */
  readonly reportsMissingRuntime?: boolean;
  /** Makes a missing symbol yellow where its file declares a new name that may stand for it. */
  readonly allowRenames?: boolean;
}

/**
 * The analysis and the boot that tiers share. It describes the files as they were when first
 * read, and holds no process open, so there is nothing to dispose of.
 */
export class EquivExecutionContext {
  private readonly open: () => Promise<Workspace>;
  private readonly options: ContextOptions;
  private opened?: Promise<Project>;
  private graph?: Promise<FileImports[]>;
  private booted?: { readonly visits: boolean; readonly boot: Promise<Boot> };

  constructor(open: () => Promise<Workspace>, options: ContextOptions) {
    checkOptions(options);
    checkLimits();
    this.open = open;
    this.options = options;
  }

  project(): Promise<Project> {
    return (this.opened ??= this.open().then((workspace) => Project.open(workspace, this.options)));
  }

  private boot(project: Project, visits: boolean): Promise<Boot> {
    // Loose modules with no page have nothing to build or serve.
    if (!project.page) return Promise.resolve({});
    if (!this.booted || (visits && !this.booted.visits)) {
      const boot = import('./boot/boot.ts').then(({ bootCandidate }) =>
        bootCandidate(project.workspace, this.options, visits),
      );
      this.booted = { visits, boot };
    }
    return this.booted.boot;
  }

  async check(tier: EquivTier, overrides: TierOptions = {}): Promise<EquivCheckResult> {
    const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
    const options: ContextOptions = { ...this.options, ...Object.fromEntries(given) };
    checkOptions(options);
    const project = await this.project();
    options.onProgress?.({ step: 'equiv', message: `Tier ${tier}` });
    const bootForReplay =
      options.bootForReplay === false ? undefined : () => this.boot(project, false);
    const tiers: Record<EquivTier, () => Promise<EquivCheckResult>> = {
      I: async () =>
        importGraphTier(await (this.graph ??= analyseImportGraph(project)), options.filter),
      // The tiers that run code are loaded on demand, since most gates do without them.
      L: async () => {
        const { moduleLoadTier } = await import('./tiers/module-load.ts');
        return moduleLoadTier(project, (visits) => this.boot(project, visits), options);
      },
      S: () => symbolTier(project, options),
      R: async () => {
        const { replayTier } = await import('./tiers/replay.ts');
        return replayTier(project, bootForReplay, options);
      },
    };
    return shareBrowser(options, tiers[tier]);
  }
}
