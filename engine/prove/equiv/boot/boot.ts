import { BUILD_FAILED, withCandidateSite } from '../../../workspace/build/candidate-site.ts';
import { deployedSite } from '../../../workspace/site.ts';
import { pageUrl } from '../../../workspace/urls.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { type RunOptions, limitOf } from '../options.ts';
import { withDevServer } from './dev-server.ts';
import { type Visit, visitSite } from './visit.ts';

export interface Boot {
  /** Why the candidate could not be built or served. */
  readonly failure?: string;
  readonly visit?: Visit;
}

function bootPreview(workspace: Workspace, options: RunOptions, visits: boolean): Promise<Boot> {
  const limits = {
    buildTimeoutMs: limitOf('USHMAN_EQUIV_BUILD_TIMEOUT_MS'),
    maxLogBytes: limitOf('USHMAN_EQUIV_MAX_LOG_BYTES'),
  };
  return withCandidateSite(workspace, { ...options, ...limits }, async (site) =>
    visits ? { visit: await visitSite(site, options) } : {},
  );
}

function bootDev(workspace: Workspace, options: RunOptions, visits: boolean): Promise<Boot> {
  return withDevServer(workspace, options, async (origin) => {
    const site = await deployedSite(workspace, workspace.candidateRoot);
    const signal = AbortSignal.timeout(limitOf('USHMAN_EQUIV_BOOT_TIMEOUT_MS'));
    const url = origin + pageUrl(site.basePath, site.open).pathname;
    const answer = await fetch(url, {
      headers: { accept: 'text/html' },
      redirect: 'manual',
      signal,
    }).then(({ status }) => (status < 400 ? undefined : `status ${status}`), messageOf);
    if (answer) return { failure: `The development server did not serve the page: ${answer}.` };
    return visits ? { visit: await visitSite(site, options, origin) } : {};
  });
}

/** Builds or serves the candidate, opens its page if `visits`, and leaves nothing running. */
export async function bootCandidate(
  workspace: Workspace,
  options: RunOptions,
  visits: boolean,
): Promise<Boot> {
  try {
    return await (options.mode === 'dev' ? bootDev : bootPreview)(workspace, options, visits);
  } catch (error) {
    if (codeOf(error) === BUILD_FAILED) return { failure: messageOf(error) };
    throw error;
  }
}
