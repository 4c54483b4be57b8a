import type { EquivCheckResult, EquivIssue } from '../../../protocol/equiv.ts';
import { countOf, shorten } from '../../../support/text.ts';
import type { Analysis } from '../../../code/analysis.ts';
import { isScriptFile, languageOf } from '../../../code/parse.ts';
import type { Resolution } from '../../../workspace/imports.ts';
import { DonorImports } from '../analysis/donor-imports.ts';
import { listEntries } from '../analysis/entries.ts';
import { PAGE_FILE } from '../../../code/entry-page.ts';
import { listExports } from '../analysis/exports.ts';
import type { ImportFact, ModuleFacts } from '../analysis/module-facts.ts';
import { type Project, analyseModuleText } from '../analysis/project.ts';
import { matcherOf } from '../options.ts';
import { red, skippedTier, tierResult, yellow } from '../result.ts';

export interface FileImports {
  readonly file: string;
  count: number;
  readonly issues: EquivIssue[];
  readonly notes: string[];
  /** Specifiers that dangle in the donor too. */
  readonly inherited: Set<string>;
}

class GraphWalk {
  readonly files = new Map<string, FileImports>();
  private readonly project: Project;
  private readonly pending: string[] = [];
  private donor?: DonorImports;

  constructor(project: Project) {
    this.project = project;
  }

  recordOf(file: string): FileImports {
    const record = this.files.get(file) ?? {
      file,
      count: 0,
      issues: [],
      notes: [],
      inherited: new Set(),
    };
    this.files.set(file, record);
    return record;
  }

  async visit(starts: readonly string[]): Promise<void> {
    this.pending.push(...starts);
    for (let file = this.pending.pop(); file !== undefined; file = this.pending.pop()) {
      // Files in public/ are served as they were deployed.
      if (this.files.has(file) || !isScriptFile(file) || file.startsWith('public/')) continue;
      await this.checkModule(this.recordOf(file), await this.project.analyse(file));
    }
  }

  async visitPage(): Promise<void> {
    const { page } = this.project;
    if (!page) return;
    const record = this.recordOf(PAGE_FILE);
    record.issues.push(...page.faults.map((fault) => red(fault, { file: PAGE_FILE })));
    for (const { src, text, line, column } of page.scripts) {
      if (src === undefined) {
        await this.checkModule(record, await analyseModuleText(text), line - 1);
        continue;
      }
      const link: ImportFact = { specifier: src, names: [], kind: 'static', line, column };
      await this.checkImport(record, link, await this.project.resolve(PAGE_FILE, src, 'address'));
    }
  }

  private async checkModule(
    record: FileImports,
    { facts, fault }: Analysis<ModuleFacts>,
    linesAbove = 0,
  ): Promise<void> {
    const { file } = record;
    if (fault && (await this.project.isAsDeployed(file))) {
      record.notes.push(`${file} does not parse in the donor either.`);
    } else if (fault) {
      const place = { file, line: fault.line && fault.line + linesAbove, column: fault.column };
      record.issues.push(red(`Its imports cannot be read: ${fault.message}`, place));
    }
    for (const found of facts?.imports ?? []) {
      const target = await this.project.resolve(file, found.specifier);
      await this.checkImport(record, { ...found, line: found.line + linesAbove }, target);
    }
  }

  private async checkImport(
    record: FileImports,
    found: ImportFact,
    target: Resolution,
  ): Promise<void> {
    const { specifier, line, column } = found;
    const place = { file: record.file, line, column };
    record.count++;
    if (target.kind === 'file') {
      this.pending.push(target.file);
      for (const name of await this.missingNames(record.file, found, target.file)) {
        record.issues.push(red(`${target.file} does not export “${name}”.`, place));
      }
    } else if (target.kind === 'uninstalled') {
      const message = `“${specifier}” is in package.json but not installed. Run npm install.`;
      record.issues.push(yellow(message, place));
    } else if (target.kind === 'computed') {
      const message = `“${specifier}” was not followed: only running the Vite config would tell its alias. Spell that as a plain path.`;
      record.issues.push(yellow(message, place));
    } else if (target.kind === 'missing' && (await this.isInherited(record.file, specifier))) {
      record.inherited.add(specifier);
    } else if ('reason' in target) {
      record.issues.push(red(`“${specifier}” does not resolve: ${target.reason}.`, place));
    }
  }

  private async isInherited(file: string, specifier: string): Promise<boolean> {
    this.donor ??= await DonorImports.of(this.project.workspace);
    return this.donor.dangles(file, specifier);
  }

  private async missingNames(
    importer: string,
    found: ImportFact,
    target: string,
  ): Promise<string[]> {
    // TypeScript may be importing a type, and a query such as `?raw` changes what a file exports.
    const isExempt = languageOf(importer).startsWith('ts') || /\?(?!v=)/.test(found.specifier);
    if (found.names.length === 0 || isExempt) return [];
    const offered = await listExports(this.project, target);
    return offered ? found.names.filter((name) => !offered.has(name)) : [];
  }
}

export async function analyseImportGraph(project: Project): Promise<FileImports[]> {
  const walk = new GraphWalk(project);
  const { entrypoint, siteMap, sourceFiles } = project;
  const starts = (await listEntries(project)).map(({ file }) => file);
  if (entrypoint && entrypoint !== PAGE_FILE) {
    await walk.visit(starts);
    return [...walk.files.values()];
  }
  await walk.visitPage();
  const routes = new Set(Object.values(siteMap?.routes ?? {}).map(({ source }) => source));
  await walk.visit([...starts, ...sourceFiles.filter((file) => routes.has(file))]);
  const reached = new Set(walk.files.keys());
  await walk.visit(sourceFiles);
  for (const file of project.escapingLinks) {
    walk.recordOf(file).issues.push(red('This link leads outside the workspace.', { file }));
    reached.add(file);
  }
  return [...walk.files.values()].map((record) =>
    starts.length === 0 || reached.has(record.file) ? record : asUnreached(record),
  );
}

function asUnreached(record: FileImports): FileImports {
  const issues = record.issues.map((issue): EquivIssue => {
    const message = `${issue.message} No entry point reaches this file.`;
    return { ...issue, severity: 'yellow', message };
  });
  return { ...record, issues };
}

function notesOf({ file, notes, inherited }: FileImports): string[] {
  if (inherited.size === 0) return notes;
  const list = shorten([...inherited].join(', '), 200);
  return [...notes, `${file}: unresolved in the donor too: ${list}`];
}

export function importGraphTier(graph: readonly FileImports[], filter?: string): EquivCheckResult {
  const matches = matcherOf(filter);
  const chosen = graph.filter(({ file }) => matches(file));
  if (chosen.length === 0) {
    return skippedTier('I', filter ? `No source file matches ${filter}.` : 'There are no sources.');
  }
  const imports = chosen.reduce((total, { count }) => total + count, 0);
  return tierResult('I', {
    summary: `${countOf(imports, 'import')} in ${countOf(chosen.length, 'file')}`,
    issues: chosen.flatMap(({ issues }) => issues),
    notes: chosen.flatMap(notesOf),
    counts: { files: chosen.length, imports },
  });
}
