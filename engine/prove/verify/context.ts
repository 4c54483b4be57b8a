import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import type { VerifyTier } from '../../protocol/verify.ts';
import { relativePosix, toPosix } from '../../support/paths.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { listFiles } from '../../support/files.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { type LabDocument, readLabDocuments } from './documents.ts';
import { type Script, analyseInlineScripts, analyseScripts, isScript } from './scripts.ts';

export interface VerifyOptions extends Job {
  readonly tiers?: readonly VerifyTier[];
  /** Workspace-relative files and folders whose scripts are not checked. */
  readonly ignorePaths?: readonly string[];
  /** Files and folders that only the check for undefined references leaves out. */
  readonly excludeUndefinedRefPaths?: readonly string[];
  /** Report only names that the donor does not leave undefined too, but in files of any size. */
  readonly onlyNewUndefined?: boolean;
}

/** What the tiers share. Each part is read when the first tier asks for it, and only once. */
export interface VerifyContext {
  readonly workspace: Workspace;
  readonly options: VerifyOptions;
  candidateFiles(): Promise<string[]>;
  /** Links in the candidate that may lead to scripts. They are never followed. */
  links(): Promise<string[]>;
  /** The candidate's scripts, less the ignored ones. */
  scriptFiles(): Promise<string[]>;
  scripts(): Promise<Script[]>;
  /** They are not checked, but other scripts may rely on their globals. */
  ignoredScripts(): Promise<Script[]>;
  donorFiles(): Promise<string[]>;
  /** Inline ones included. Parsed only when there is a finding to compare. */
  donorScripts(): Promise<Script[]>;
  documents(): Promise<LabDocument[]>;
}

export function createContext(workspace: Workspace, options: VerifyOptions): VerifyContext {
  const { candidateRoot } = workspace;
  const donor = donorRoot(workspace);
  const isIgnored = pathMatcher(workspace, options.ignorePaths);
  const links: string[] = [];
  const candidateFiles = once(() => listCandidateFiles(workspace, (link) => links.push(link)));
  const allScriptFiles = async (): Promise<string[]> => (await candidateFiles()).filter(isScript);
  const scriptFiles = async (): Promise<string[]> =>
    (await allScriptFiles()).filter((file) => !isIgnored(file));
  const donorFiles = once(() => listFiles(donor));
  return {
    workspace,
    options,
    candidateFiles,
    async links() {
      await candidateFiles();
      return links.filter((link) => !isIgnored(link) && (isScript(link) || !path.extname(link)));
    },
    scriptFiles,
    donorFiles,
    scripts: once(async () => analyseScripts(candidateRoot, await scriptFiles(), options)),
    ignoredScripts: once(async () =>
      analyseScripts(candidateRoot, (await allScriptFiles()).filter(isIgnored), options),
    ),
    donorScripts: once(async () => [
      ...(await analyseScripts(donor, (await donorFiles()).filter(isScript), options)),
      ...(await analyseInlineScripts(donor, await donorFiles(), options)),
    ]),
    documents: once(() => readLabDocuments(workspace)),
  };
}

/** Tells whether a file is one of `paths` or lies below one. They are exact paths, not globs. */
export function pathMatcher(
  { root }: Workspace,
  paths: readonly string[] = [],
): (file: string) => boolean {
  const prefixes = paths
    .filter((given) => given.trim() !== '')
    .map((given) => relativePosix(root, path.resolve(root, toPosix(given))));
  return (file) =>
    prefixes.some((prefix) => prefix === '' || file === prefix || file.startsWith(`${prefix}/`));
}

function once<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => (loading ??= load());
}
