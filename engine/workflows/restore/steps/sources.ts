import path from 'node:path';
import { z } from 'zod';
import { type MappedSite, readMappedSite } from '../../../transform/rebuild/bundles.ts';
import { describeDrift, withInstalledPackages } from '../../../transform/rebuild/install.ts';
import { type RebuildPlan, planRebuild } from '../../../transform/rebuild/plan.ts';
import { CANNOT_REBUILD } from '../../../transform/rebuild/refusal.ts';
import { planStyles } from '../../../transform/rebuild/styles.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import { formatJson, readJson } from '../../../support/json.ts';
import { readDependencies } from '../../../packages/pin.ts';
import {
  type StepResult,
  type Transform,
  type TransformInput,
  combineResults,
  skipped,
} from '../step.ts';

async function tryPlan(input: TransformInput, plan: RebuildPlan): Promise<StepResult> {
  const { workspace, options } = input;
  const attempt = async (files: ReadonlyMap<string, string>): Promise<StepResult> => {
    const edits = new Map([...plan.edits, ...files]);
    const part = { name: 'the authored sources', edits, sourceFiles: [...edits.keys()] };
    const result = await input.keep([part], { summarise: () => plan.summary });
    if (result.outcome !== 'kept') return result;
    return { ...result, leftOut: describeDrift(workspace, plan.otherPackages) };
  };
  if (Object.keys(plan.dependencies).length === 0) return attempt(new Map());

  const file = path.join(workspace.candidateRoot, 'package.json');
  const dependencies = { ...(await readDependencies(workspace)), ...plan.dependencies };
  const manifest = formatJson({ ...(await readJson(file, z.looseObject({}))), dependencies });
  return withInstalledPackages(workspace, manifest, options, attempt);
}

async function rebuildScripts(input: TransformInput, site: MappedSite): Promise<StepResult> {
  try {
    return await tryPlan(input, await planRebuild(input.workspace, site, input.options));
  } catch (error) {
    const isExpected = [CANNOT_REBUILD, 'npm-failed', 'no-npm'].includes(codeOf(error) ?? '');
    if (!isExpected) throw error;
    return skipped(messageOf(error));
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
    const result = combineResults([scripts, styles], leftOut, scripts.reason ?? '');
    return { ...result, reason: scripts.reason ?? result.reason };
  },
};
