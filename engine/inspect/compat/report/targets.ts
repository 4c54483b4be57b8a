import browserslist from 'browserslist';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import { installedBcd } from '../data/bcd.ts';
import { compareVersions, newestVersion, releaseOf } from '../data/versions.ts';

/** browserslist's names for the browsers that the data covers. */
const BROWSER_IDS: ReadonlyMap<string, string> = new Map([
  ...['chrome', 'edge', 'firefox', 'ie', 'opera', 'safari'].map((id) => [id, id] as const),
  ['and_chr', 'chrome_android'],
  ['and_ff', 'firefox_android'],
  ['android', 'webview_android'],
  ['ios_saf', 'safari_ios'],
  ['node', 'nodejs'],
  ['op_mob', 'opera_android'],
  ['samsung', 'samsunginternet_android'],
]);

export interface Targets {
  /** The targeted releases of each browser, oldest first. */
  readonly releases: ReadonlyMap<string, string[]>;
  readonly unchecked: readonly string[];
}

function select(query: string): string[] {
  const advice = 'Give a browserslist query, such as "safari >= 15, last 2 chrome versions".';
  let selected: string[];
  try {
    // Without this, the data knows only the newest release of each Android browser.
    selected = browserslist(query, { mobileToDesktop: true });
  } catch (error) {
    throw new DrydockError('bad-input', `--targets is not valid: ${messageOf(error)} ${advice}`);
  }
  if (selected.length > 0) return selected;
  throw new DrydockError('bad-input', `--targets "${query}" selects no browser. ${advice}`);
}

export function resolveTargets(query: string): Targets {
  const releases = new Map<string, string[]>();
  const unchecked: string[] = [];
  for (const target of select(query)) {
    const [name = '', range = ''] = target.split(' ');
    const browser = BROWSER_IDS.get(name);
    const known = Object.keys(installedBcd().browsers[browser ?? '']?.releases ?? {});
    const version = range === 'TP' ? newestVersion(known) : releaseOf(range.split('-')[0]);
    if (!browser || !version) unchecked.push(target);
    else releases.set(browser, [...(releases.get(browser) ?? []), version].sort(compareVersions));
  }
  return { releases, unchecked };
}
