import path from 'node:path';
import { z } from 'zod';
import { type MappedSite, readMappedSite } from '../../../transform/rebuild/bundles.ts';
import { describeDrift, withInstalledPackages } from '../../../transform/rebuild/install.ts';
import { type RebuildPlan, planRebuild, surveyMaps } from '../../../transform/rebuild/plan.ts';
import { planReference } from '../../../transform/rebuild/reference.ts';
import { CANNOT_REBUILD } from '../../../transform/rebuild/refusal.ts';
import { planStyles } from '../../../transform/rebuild/styles/plan.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import { formatJson, readJson } from '../../../support/json.ts';
import { shorten } from '../../../support/text.ts';
import {
  type StepResult,
  type Transform,
  type TransformInput,
  combineResults,
  skipped,
} from '../step.ts';

/** Each is a build and a run in the page. */
const MAX_ATTEMPTS = 3;

const versions = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({ dependencies: versions, devDependencies: versions });

async function manifestFor({ workspace }: TransformInput, plan: RebuildPlan): Promise<string> {
  const manifest = await readJson(
    path.join(workspace.candidateRoot, 'package.json'),
    manifestSchema,
  );
  const dependencies = { ...manifest.dependencies, ...plan.dependencies };
  const compilers = Object.entries(plan.compilers).filter(([name]) => !(name in dependencies));
  return formatJson({
    ...manifest,
    dependencies: Object.keys(dependencies).length > 0 ? dependencies : undefined,
    devDependencies: { ...Object.fromEntries(compilers), ...manifest.devDependencies },
  });
}

async function tryPlan(input: TransformInput, plan: RebuildPlan): Promise<StepResult> {
  const { workspace, options } = input;
  const attempt = async (files: ReadonlyMap<string, string>): Promise<StepResult> => {
    const edits = new Map([...plan.edits, ...files]);
    const part = { name: 'the authored sources', edits, sourceFiles: [...edits.keys()] };
    const result = await input.keep([part], { summarise: () => plan.summary });
    if (result.outcome !== 'kept') return result;
    const fallen = plan.record.fallback.map(({ source, reason }) => ({ name: source, reason }));
    return { ...result, leftOut: [...fallen, ...describeDrift(workspace, plan.otherPackages)] };
  };
  const manifest = await manifestFor(input, plan);
  if (Object.keys(plan.dependencies).length > 0)
    return withInstalledPackages(workspace, manifest, options, attempt);
  const hasCompilers = Object.keys(plan.compilers).length > 0;
  return attempt(new Map(hasCompilers ? [['package.json', manifest]] : []));
}

/** The sources that the gate names in an objection fall back, and the rest are tried again. */
async function rebuildScripts(input: TransformInput, site: MappedSite): Promise<StepResult> {
  const { workspace, options } = input;
  let result: StepResult | undefined;
  try {
    const survey = await surveyMaps(workspace, site);
    for (let attempt = 1; ; attempt++) {
      const plan = await planRebuild(workspace, survey, options);
      result = await tryPlan(input, plan);
      const { outcome, reason = '' } = result;
      const named = [...plan.origins].filter(([file]) => reason.includes(file));
      if (outcome === 'kept' || named.length === 0 || attempt === MAX_ATTEMPTS) return result;
      options.onProgress?.({ step: input.name, message: `Trying again: ${reason}` });
      for (const [, source] of named)
        survey.fallen.set(
          source,
          `The gate objects to it: ${shorten(reason, 200).replace(/\.$/, '')}`,
        );
    }
  } catch (error) {
    const isExpected = [CANNOT_REBUILD, 'npm-failed', 'no-npm'].includes(codeOf(error) ?? '');
    if (!isExpected) throw error;
    return result ?? skipped(messageOf(error));
  }
}

/** Replaces each bundle with the sources that its map holds, if they build and pass the gate. */
export const sources: Transform = {
  name: 'sources',
  phase: 'recover',
  async run(input) {
    const site = await readMappedSite(input.workspace, input.options);
    if (!site) return skipped('The candidate has no site.json.');
    const scripts = await rebuildScripts(input, site);
    const { edits, summary, leftOut } = await planStyles(input.workspace, site);
    const part = { name: 'the authored stylesheets', edits, sourceFiles: [...edits.keys()] };
    const styles = await input.keep([part], { summarise: () => summary });
    const copies = await planReference(input.workspace, site, scripts.reason);
    const reference = await input.keep([{ name: 'the sources that are not built', ...copies }], {
      summarise: () => copies.summary,
    });
    const result = combineResults([scripts, styles, reference], leftOut, scripts.reason ?? '');
    return { ...result, reason: scripts.reason ?? result.reason };
  },
};
