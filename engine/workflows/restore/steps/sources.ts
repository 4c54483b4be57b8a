import path from 'node:path';
import { z } from 'zod';
import { type MappedSite, readMappedSite } from '../../../transform/rebuild/bundles.ts';
import { describeDrift, withInstalledPackages } from '../../../transform/rebuild/install.ts';
import { type RebuildPlan, planRebuild, surveyMaps } from '../../../transform/rebuild/plan.ts';
import { planReference } from '../../../transform/rebuild/reference.ts';
import { planStyles } from '../../../transform/rebuild/styles/plan.ts';
import { formatJson, readJson } from '../../../support/json.ts';
import { keepSources, skipIfExpected } from '../keep-sources.ts';
import {
  type StepResult,
  type Transform,
  type TransformInput,
  combineResults,
  skipped,
} from '../step.ts';

const versions = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({ dependencies: versions, devDependencies: versions });

async function manifestFor(
  { workspace }: TransformInput,
  plan: Pick<RebuildPlan, 'compilers'> & Partial<RebuildPlan>,
): Promise<string> {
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

async function rebuildScripts(input: TransformInput, site: MappedSite): Promise<StepResult> {
  const { workspace, options } = input;
  const survey = await surveyMaps(workspace, site).catch(skipIfExpected);
  if ('outcome' in survey) return survey;
  return keepSources(input, survey.fallen, async () => {
    const plan = await planRebuild(workspace, survey, options);
    return { origins: plan.origins, result: await tryPlan(input, plan) };
  });
}

/** Replaces each bundle with the sources that its map holds, if they build and pass the gate. */
export const sources: Transform = {
  name: 'sources',
  phase: 'recover',
  async run(input) {
    const site = await readMappedSite(input.workspace, input.options);
    if (!site) return skipped('The candidate has no site.json.');
    const scripts = await rebuildScripts(input, site);
    const { edits, compilers, summary, leftOut } = await planStyles(input.workspace, site);
    if (Object.keys(compilers).length > 0)
      edits.set('package.json', await manifestFor(input, { compilers }));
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
