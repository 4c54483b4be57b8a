import path from 'node:path';
import { z } from 'zod';
import { appendEntry } from '../../workspace/ledger/append.ts';
import type { BaselineResult } from '../../protocol/equiv.ts';
import { formatIssue } from '../../protocol/report.ts';
import { DrydockError } from '../../support/errors.ts';
import { readText } from '../../support/files.ts';
import { readJsonIfExists, writeJson } from '../../support/json.ts';
import { countOf } from '../../support/text.ts';
import type { Analysis } from '../../code/analysis.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { readOrSetAside } from '../../workspace/set-aside.ts';
import type { ModuleFacts, SymbolFact } from './analysis/module-facts.ts';
import { Project, analyseModuleText } from './analysis/project.ts';
import { currentChangeId } from './history.ts';
import { EQUIV_PATHS, badOption, resolveUserPath } from './options.ts';

const BASELINE_VERSION = 'drydock-symbol-baseline/v1';

const symbolSchema = z.preprocess(
  (symbol) => (typeof symbol === 'string' ? { name: symbol } : symbol),
  z.looseObject({ name: z.string(), file: z.string().optional(), kind: z.string().optional() }),
);

/** `.lab/equiv/baseline.json` */
const baselineSchema = z.preprocess(
  (baseline) => (Array.isArray(baseline) ? { symbols: baseline } : baseline),
  z.looseObject({
    schemaVersion: z.unknown().optional(),
    /** The latest change in effect when it was made. Tier S follows those after it. */
    afterChange: z.string().nullable().default(null),
    symbols: z.array(symbolSchema),
  }),
);

export type Baseline = z.infer<typeof baselineSchema>;

export function readBaseline(file: string): Promise<Baseline | undefined> {
  return readJsonIfExists(
    file,
    baselineSchema,
    'Make it again with `drydock equiv emit-baseline`.',
  );
}

function declaredIn(file: string, { facts, fault }: Analysis<ModuleFacts>): SymbolFact[] {
  if (facts) return facts.symbols.filter(({ kind }) => kind !== 'import');
  const message = `${formatIssue({ file, ...fault })} Correct the file, then emit the baseline.`;
  throw new DrydockError('syntax-error', message);
}

/** Saves the top-level symbols of the candidate as it is now. */
export async function emitBaseline(
  workspace: Workspace,
  out: string = EQUIV_PATHS.baseline,
): Promise<BaselineResult> {
  const outputPath = await resolveUserPath(workspace.root, out);
  const project = await Project.open(workspace);
  const perFile = await Promise.all(
    project.sourceFiles.map(async (file) => {
      const analysis = await project.analyse(file);
      if (analysis.fault && (await project.isAsDeployed(file))) return [];
      return declaredIn(file, analysis).map((symbol) => ({ ...symbol, file }));
    }),
  );
  const symbols = perFile.flat();
  const afterChange = await currentChangeId(workspace);
  const ours = z.looseObject({ schemaVersion: z.literal(BASELINE_VERSION) });
  const earlier = await readOrSetAside(workspace.root, outputPath, ours);
  await writeJson(outputPath, {
    ...earlier,
    schemaVersion: BASELINE_VERSION,
    afterChange,
    symbols,
  });
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: 'equiv',
    summary: `Saved a baseline of ${countOf(symbols.length, 'symbol')}`,
  });
  return { symbolCount: symbols.length, outputPath };
}

export interface EmitBaselineOptions {
  readonly workspaceRoot?: string;
  /** Take the symbols from this one script. It needs no workspace. */
  readonly bundlePath?: string;
  readonly outputPath?: string;
}

export async function emitSymbolBaseline(options: EmitBaselineOptions): Promise<BaselineResult> {
  const { workspaceRoot, bundlePath, outputPath: out } = options;
  if (!bundlePath && workspaceRoot) return emitBaseline(await openWorkspace(workspaceRoot), out);
  if (!bundlePath || !(out || workspaceRoot)) {
    throw badOption('Give a workspaceRoot, or a bundlePath and an outputPath.');
  }
  const resolve = async (file: string): Promise<string> =>
    workspaceRoot ? resolveUserPath(path.resolve(workspaceRoot), file) : path.resolve(file);
  const bundle = await resolve(bundlePath);
  const symbols = declaredIn(bundle, await analyseModuleText(await readText(bundle), bundle));
  const outputPath = await resolve(out ?? EQUIV_PATHS.baseline);
  await writeJson(outputPath, { schemaVersion: BASELINE_VERSION, afterChange: null, symbols });
  return { symbolCount: symbols.length, outputPath };
}
