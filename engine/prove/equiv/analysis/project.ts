import fs from 'node:fs/promises';
import { type SiteMap, readSiteMap } from '../../../workspace/build/site-map.ts';
import { listFiles, statIfExists } from '../../../support/files.ts';
import { relativePosix, resolveInside, toPosix } from '../../../support/paths.ts';
import { analyseContent, analyseFile } from '../../../code/analysis-cache.ts';
import type { Analysis } from '../../../code/analysis.ts';
import { decodeHtml } from '../../../code/html.ts';
import { isScriptFile } from '../../../code/parse.ts';
import {
  type ImportResolver,
  type Resolution,
  openImportResolver,
} from '../../../workspace/imports.ts';
import { LAYOUT, type Workspace } from '../../../workspace/layout.ts';
import { rootHolding } from '../../../workspace/tree.ts';
import { type RunOptions, badOption } from '../options.ts';
import { type EntryPage, PAGE_FILE, readEntryPage } from '../../../code/entry-page.ts';
import type { ModuleFacts } from './module-facts.ts';

const ANALYSER = 'prove/equiv/analysis/module-facts';
const NOT_SOURCE = /^(\.lab|asl|node_modules)(\/|$)/;

export function analyseModuleText(
  text: string,
  file = 'inline.js',
): Promise<Analysis<ModuleFacts>> {
  const analysed = analyseContent<ModuleFacts>({ analyser: ANALYSER, file, content: text });
  return analysed.then(({ analysis }) => analysis);
}

/** The candidate's files by workspace-relative path, each analysed once for all tiers. */
export class Project {
  readonly workspace: Workspace;
  readonly signal: AbortSignal | undefined;
  siteMap?: SiteMap;
  page?: EntryPage;
  /** The script that the caller named as the start. */
  entrypoint?: string;
  sourceFiles: readonly string[] = [];
  /** Links among the sources that lead out of the workspace. They are never followed. */
  readonly escapingLinks: string[] = [];
  private resolver?: Promise<ImportResolver>;
  private readonly analyses = new Map<string, Promise<Analysis<ModuleFacts>>>();

  private constructor(workspace: Workspace, signal?: AbortSignal) {
    this.workspace = workspace;
    this.signal = signal;
  }

  static async open(
    workspace: Workspace,
    options: RunOptions = {},
    pageFile = PAGE_FILE,
  ): Promise<Project> {
    const project = new Project(workspace, options.signal);
    project.siteMap = await readSiteMap(workspace);
    if (await project.isFile(pageFile)) {
      project.page = readEntryPage(decodeHtml(await project.read(pageFile)).text);
    }
    if (options.entrypoint) project.entrypoint = await project.existing(options.entrypoint);
    const roots = await Promise.all((options.srcRoots ?? []).map((root) => project.existing(root)));
    project.sourceFiles = await project.listScripts(roots.length > 0 ? roots : ['src']);
    return project;
  }

  /** Where a file is on the disk. Throws if `..` or a link leads out of the workspace. */
  locate(file: string): Promise<string> {
    return resolveInside(rootHolding(this.workspace, file), file);
  }

  /** The clean workspace-relative form of a path that a user or a fixture gave. */
  async relative(given: string): Promise<string> {
    const { root } = this.workspace;
    return relativePosix(root, await resolveInside(root, toPosix(given)));
  }

  private async existing(given: string): Promise<string> {
    const file = await this.relative(given);
    if (await statIfExists(await this.locate(file))) return file;
    throw badOption(`${given} does not exist in ${this.workspace.root}. Check the path.`);
  }

  async isFile(file: string): Promise<boolean> {
    return (await statIfExists(await this.locate(file)))?.isFile() ?? false;
  }

  async read(file: string): Promise<Buffer> {
    return fs.readFile(await this.locate(file));
  }

  /** Whether a source file is byte for byte the donor's, whose faults are not the candidate's. */
  async isAsDeployed(file: string): Promise<boolean> {
    const original = `${LAYOUT.donor}/${file.slice('src/'.length)}`;
    if (!file.startsWith('src/') || !(await this.isFile(original))) return false;
    return (await this.read(original)).equals(await this.read(file));
  }

  /** Resolves an import, or with `address` a URL. A link is not followed out of the workspace. */
  async resolve(
    from: string,
    specifier: string,
    as: 'import' | 'address' = 'import',
  ): Promise<Resolution> {
    this.resolver ??= openImportResolver(this.workspace, this.page);
    const target = (await this.resolver)[as](from, specifier);
    if (target.kind !== 'file' || (await this.locate(target.file).catch(() => ''))) return target;
    return { kind: 'outside', reason: `${target.file} leads outside the workspace` };
  }

  analyse(file: string): Promise<Analysis<ModuleFacts>> {
    let analysis = this.analyses.get(file);
    if (!analysis) {
      analysis = this.locate(file).then(
        async (located) =>
          (await analyseFile<ModuleFacts>(ANALYSER, located, this.signal)).analysis,
      );
      this.analyses.set(file, analysis);
    }
    return analysis;
  }

  private async listScripts(roots: readonly string[]): Promise<string[]> {
    const scripts = new Set<string>();
    for (const root of roots) {
      const prefix = root === '' ? '' : `${root}/`;
      const links: string[] = [];
      const files = await listFiles(await this.locate(root), {
        skip: (file, { name }) => name === 'node_modules' || NOT_SOURCE.test(prefix + file),
        onLink: (link) => links.push(prefix + link),
      });
      for (const file of files) scripts.add(prefix + file);
      // What a link inside the workspace leads to is listed under its own name, or imported.
      for (const link of links) await this.locate(link).catch(() => this.escapingLinks.push(link));
    }
    return [...scripts].filter(isScriptFile);
  }
}
