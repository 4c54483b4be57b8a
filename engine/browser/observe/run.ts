import { withCandidateSite } from '../../workspace/build/candidate-site.ts';
import { withBrowser } from '../page/browser.ts';
import { withPageSession } from '../page/session.ts';
import { type Site, donorSite } from '../../workspace/site.ts';
import type { PageSnapshot } from '../../protocol/observe.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { performStep } from '../scenario/perform.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { snapshotPage } from './inject.ts';

export interface ObserveOptions extends BrowserChoice, Job {
  readonly donor?: boolean;
  /** The page to open, if not the app's first. */
  readonly open?: string;
  /** Screens to scroll down by before looking. */
  readonly scroll?: number;
}

export async function observeWorkspace(
  workspace: Workspace,
  options: ObserveOptions,
): Promise<PageSnapshot> {
  const { donor, open, scroll, signal } = options;
  const observe = (site: Site): Promise<PageSnapshot> =>
    withBrowser(options, (browser) =>
      withPageSession(browser, site, { signal }, async (session) => {
        await session.open(open);
        if (scroll) await performStep(session, { do: 'scroll', screens: scroll });
        return session.guard(snapshotPage(session.page));
      }),
    );
  return donor
    ? observe(await donorSite(workspace))
    : withCandidateSite(workspace, options, observe);
}
