import path from 'node:path';
import type { RecoveryAudit } from '../../protocol/recover.ts';
import { DrydockError } from '../../support/errors.ts';
import { readIfExists } from '../../support/files.ts';
import { parseJson } from '../../support/json.ts';
import { toPosix } from '../../support/paths.ts';
import { LAYOUT } from '../../workspace/layout.ts';
import { classificationSchema } from '../../workspace/schemas.ts';
import type { RecoveryContext } from './donor.ts';
import { discoverMaps } from './maps/discover.ts';
import { reportMaps } from './maps/report.ts';
import { collectSources, nameSources } from './maps/sources.ts';
import { readPages, reportInline } from './pages.ts';
import { type DonorSurvey, buildPlan } from './plan/build.ts';
import { draftReplaySurface } from './replay-surface.ts';

export async function surveyDonor(context: RecoveryContext): Promise<DonorSurvey> {
  context.onProgress?.({ step: 'recover', message: 'Reading source maps' });
  const [found, pages] = await Promise.all([discoverMaps(context), readPages(context)]);
  const maps = found.map(nameSources);
  return {
    context,
    pages,
    maps,
    sourceMapReport: reportMaps(context, maps),
    ...collectSources(maps),
  };
}

export async function auditSurvey(
  survey: DonorSurvey,
  isInlineDonor: boolean,
): Promise<RecoveryAudit> {
  return {
    inputRoot: survey.context.root,
    sourceMapReport: survey.sourceMapReport,
    plan: await buildPlan(survey, isInlineDonor),
    inline: reportInline(survey.pages, isInlineDonor),
    replaySurface: await draftReplaySurface(survey.context),
  };
}

/** Whether the workspace around a donor folder, if there is one, classifies it as inline-script. */
export async function isClassifiedInline(donorFolder: string): Promise<boolean> {
  if (!toPosix(donorFolder).endsWith(`/${LAYOUT.donor}`)) return false;
  const bytes = await readIfExists(path.join(donorFolder, '..', '..', LAYOUT.classification));
  if (!bytes) return false;
  try {
    const advice = 'Run `drydock adopt`, or delete it to recover without a classification.';
    return parseJson(bytes, classificationSchema, 'It', advice).classification === 'inline-script';
  } catch (error) {
    if (!(error instanceof DrydockError)) throw error;
    throw new DrydockError(
      error.code,
      `Invalid donor classification at ${LAYOUT.classification}. ${error.message}`,
    );
  }
}
