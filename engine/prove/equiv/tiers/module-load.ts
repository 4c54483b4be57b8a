import fs from 'node:fs/promises';
import path from 'node:path';
import { donorSite } from '../../../workspace/site.ts';
import { filesFor, pageUrl, sitePathOf } from '../../../workspace/urls.ts';
import type { EquivCheckResult } from '../../../protocol/equiv.ts';
import { countOf, decodeText } from '../../../support/text.ts';
import { applyTextEdits } from '../../../code/edit.ts';
import { listElements, scriptKindOf } from '../../../code/html.ts';
import { languageOf } from '../../../code/parse.ts';
import { type Workspace, donorRoot } from '../../../workspace/layout.ts';
import { withScratchFolder } from '../../../workspace/staging.ts';
import { type Entry, listEntries } from '../analysis/entries.ts';
import { PAGE_FILE } from '../../../code/entry-page.ts';
import { Project } from '../analysis/project.ts';
import type { Boot } from '../boot/boot.ts';
import { type Visit, visitSite } from '../boot/visit.ts';
import { type RunOptions, limitOf } from '../options.ts';
import { red, skippedTier, tierResult } from '../result.ts';
import { type Bundled, bundleModule } from '../runtime/bundle.ts';
import { runTasks } from '../runtime/run-tasks.ts';
import type { TaskScript } from '../runtime/task.ts';

/** The donor's page, relative to its root, if it has one. */
async function donorPageOf(workspace: Workspace): Promise<string | undefined> {
  const site = await donorSite(workspace);
  const opened = sitePathOf(pageUrl(site.basePath, site.open), site) ?? '';
  for (const file of filesFor(opened, true, site.hosting?.fallback)) {
    if (await site.read(file)) return file;
  }
  return undefined;
}

/** The engine's own messages quote variable names, which a rename changes. */
function withoutVariables(fault: string): string {
  return fault.replace(/[\w$]+(?=(\.[\w$]+)* is not (a function|a constructor|iterable))/, '_');
}

async function judgeVisit(
  project: Project,
  visit: Visit,
  options: RunOptions,
): Promise<EquivCheckResult> {
  const { workspace } = project;
  const needsDonor = visit.faults.length > 0 && (await donorPageOf(workspace)) !== undefined;
  const donor = needsDonor ? await visitSite(await donorSite(workspace), options) : undefined;
  const inherited = new Set(donor?.faults.map(withoutVariables));
  const isInherited = (fault: string): boolean => inherited.has(withoutVariables(fault));
  const own = [...visit.faults.filter((fault) => !isInherited(fault)), visit.halted ?? []].flat();
  return tierResult('L', {
    summary: own.length > 0 ? 'The page does not load cleanly' : 'The page loads with no new error',
    issues: own.map((fault) => red(fault)),
    notes: visit.faults.filter(isInherited).map((fault) => `As in the donor: ${fault}`),
  });
}

async function scriptOf(project: Project, entry: Entry, stubVendors: boolean): Promise<Bundled> {
  const { file, type, inlineText: text } = entry;
  const facts = text === undefined ? (await project.analyse(file)).facts : undefined;
  // Bundling a plain classic script would turn its globals into locals.
  if (type === 'classic' && !facts?.isModule && !languageOf(file).startsWith('ts')) {
    return { code: text ?? decodeText(await project.read(file)).text, stubbed: [] };
  }
  return bundleModule(project, {
    file,
    text,
    stubVendors,
    format: type === 'module' ? 'es' : 'iife',
  });
}

function withoutScripts(html: string): string {
  const removals = listElements(html)
    .filter((element) => scriptKindOf(element) || element.attributes.has('http-equiv'))
    .map(({ start, end }) => ({ start, end, text: '' }));
  return applyTextEdits(html, removals);
}

interface Loaded {
  readonly failure?: string;
  /** The scripts ran, and threw. */
  readonly threw?: boolean;
  readonly stubbed: readonly string[];
}

function loadEntries(
  project: Project,
  entries: readonly Entry[],
  options: RunOptions,
): Promise<Loaded> {
  const { runtime = 'page' } = options;
  return withScratchFolder(project.workspace, async (folder) => {
    const scripts: TaskScript[] = [];
    const stubbed: string[] = [];
    for (const [index, entry] of entries.entries()) {
      const script = await scriptOf(project, entry, runtime === 'node');
      if ('failure' in script) return { failure: script.failure, stubbed };
      const file = `entry-${index}.${entry.type === 'module' ? 'mjs' : 'js'}`;
      await fs.writeFile(path.join(folder, file), script.code);
      scripts.push({ file, type: entry.type, label: entry.file });
      stubbed.push(...script.stubbed);
    }
    const html = project.page && withoutScripts(project.page.html);
    const timeoutMs = limitOf('USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS');
    const [result] = await runTasks([{ scripts }], {
      ...options,
      runtime,
      folder,
      html,
      timeoutMs,
    });
    if (!result || !('failure' in result)) return { stubbed };
    return { failure: result.failure, threw: !result.timedOut, stubbed };
  });
}

/** Whether the stand-ins are too little even for the app as it was deployed. */
async function donorFailsToo(
  { workspace }: Project,
  failure: string,
  options: RunOptions,
): Promise<boolean> {
  const pageFile = await donorPageOf(workspace);
  if (!pageFile) return false;
  const donor = await Project.open(
    { ...workspace, candidateRoot: donorRoot(workspace) },
    {},
    pageFile,
  );
  const loaded = await loadEntries(donor, await listEntries(donor), options);
  const kindOf = (text = ''): string => withoutVariables(text.replace(/^.*? failed to load: /, ''));
  return loaded.threw === true && kindOf(loaded.failure) === kindOf(failure);
}

async function loadApart(project: Project, options: RunOptions): Promise<EquivCheckResult> {
  const entries = await listEntries(project);
  if (entries.length === 0) {
    return skippedTier('L', 'No script starts the app. Name one with --entrypoint.');
  }
  const { failure, threw, stubbed } = await loadEntries(project, entries, options);
  if (failure && threw && !project.entrypoint && (await donorFailsToo(project, failure, options))) {
    return skippedTier('L', `The donor fails in the same way with stand-ins: ${failure}`);
  }
  const where = options.runtime === 'node' ? 'in Node, with browser shims' : 'in a page';
  return tierResult('L', {
    summary: `${countOf(entries.length, 'entry script')} ${failure ? 'tried' : 'loaded'} ${where}`,
    issues: failure ? [red(failure)] : [],
    notes: stubbed.length > 0 ? [`Stubs stood in for ${[...new Set(stubbed)].join(', ')}.`] : [],
    counts: { entries: entries.length },
  });
}

export async function moduleLoadTier(
  project: Project,
  boot: (visits: boolean) => Promise<Boot>,
  options: RunOptions,
): Promise<EquivCheckResult> {
  const startsFromPage = (project.entrypoint ?? PAGE_FILE) === PAGE_FILE;
  const { failure, visit } = await boot(startsFromPage && options.runtime !== 'node');
  if (failure)
    return tierResult('L', { summary: 'The candidate does not boot', issues: [red(failure)] });
  if (!visit) return loadApart(project, options);
  const judged = await judgeVisit(project, visit, options);
  // A module that imports from an unreachable host never ran, so it is loaded again with stubs.
  const wasCutShort = visit.outsideScripts.length > 0 && judged.verdict !== 'red';
  return wasCutShort ? loadApart(project, options) : judged;
}
