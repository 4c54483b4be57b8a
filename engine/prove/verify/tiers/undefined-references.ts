import { countOf } from '../../../support/text.ts';
import { type VerifyContext, pathMatcher } from '../context.ts';
import type { FreeName } from '../facts/types.ts';
import { candidateGlobals, declaredGlobals, isNodeGlobal, isPlatformGlobal } from '../globals.ts';
import type { Script } from '../scripts.ts';
import type { Tier } from '../tier.ts';
import { readSiteMap } from '../../../workspace/build/site-map.ts';
import { isInAppFolder } from '../../../workspace/tree.ts';

const MIRRORED_VENDOR_TREES = ['public/_external', 'src/donor/_external'];
const LARGE_SCRIPT_LENGTH = 1_000_000;

type Use = FreeName & { readonly file: string };

export const undefinedReferences: Tier = {
  id: '0d',
  name: 'tier0.undefined-references',
  title: 'Undefined references',
  severity: 'yellow',
  needsSyntax: true,
  async check(context) {
    const { workspace, options } = context;
    const excluded = [...MIRRORED_VENDOR_TREES, ...(options.excludeUndefinedRefPaths ?? [])];
    const isExcluded = pathMatcher(workspace, excluded);
    const scripts = (await context.scripts()).filter(({ file }) => !isExcluded(file));
    const parsed = scripts.filter(({ facts }) => facts);
    const checked = options.onlyNewUndefined ? parsed : parsed.filter((script) => !isBlob(script));
    const find = options.onlyNewUndefined ? findNewlyUndefined : findUndefined;
    const findings = (await find(context, checked)).map(({ file, name, uses, line, column }) => ({
      file,
      line,
      column,
      key: name,
      message: `${name} is not defined${uses > 1 ? ` (${uses} uses)` : ''}.`,
    }));
    const summary = [
      `${countOf(checked.length, 'script')} checked`,
      parsed.length > checked.length &&
        `${parsed.length - checked.length} large or minified left out`,
      scripts.length > parsed.length && `${scripts.length - parsed.length} not parsed`,
    ];
    return { findings, summary: summary.filter(Boolean).join(', ') };
  },
};

function isBlob({ facts }: Script): boolean {
  return facts !== undefined && (facts.isMinified || facts.length > LARGE_SCRIPT_LENGTH);
}

function usesIn(scripts: readonly Script[]): Use[] {
  return scripts.flatMap(({ file, facts }) =>
    (facts?.free ?? [])
      .filter(({ name }) => !isPlatformGlobal(name))
      .map((use) => ({ ...use, file })),
  );
}

async function dropDeclared(context: VerifyContext, uses: Use[]): Promise<Use[]> {
  if (uses.length === 0) return uses;
  const declared = await candidateGlobals(context);
  return uses.filter(({ name }) => !declared.has(name));
}

function findUndefined(context: VerifyContext, scripts: readonly Script[]): Promise<Use[]> {
  const uses = usesIn(scripts).flatMap((use) =>
    use.unguarded && !isNodeGlobal(use.name) ? [{ ...use, ...use.unguarded }] : [],
  );
  return dropDeclared(context, uses);
}

/** Sources from a map use names that their build gives, or whose code it drops. */
function isLeftToBuild({ file, name }: Use): boolean {
  if (file.startsWith('src/vendor/')) return true;
  if (file.endsWith('.svelte.js') && name.startsWith('$')) return true;
  return name === 'require' || name === 'module' || name === 'exports';
}

/** Stricter: a guard excuses nothing, since `typeof oldName` after a rename changes behaviour. */
async function findNewlyUndefined(
  context: VerifyContext,
  scripts: readonly Script[],
): Promise<Use[]> {
  const runsInNode = ({ file, name }: Use): boolean => !isInAppFolder(file) && isNodeGlobal(name);
  const routes = Object.values((await readSiteMap(context.workspace))?.routes ?? {});
  const isRebuilt = routes.some(({ bundle }) => bundle === true);
  const uses = await dropDeclared(
    context,
    usesIn(scripts).filter((use) => !runsInNode(use) && !(isRebuilt && isLeftToBuild(use))),
  );
  if (uses.length === 0) return uses;

  const donor = await context.donorScripts();
  const usedByDonor = new Set(usesIn(donor).map(({ name }) => name));
  const declaredByDonor = declaredGlobals(donor, ({ inline }) => inline !== 'module');
  const donorHashes = new Set(donor.map(({ hash }) => hash));
  const unchanged = (await context.scripts()).filter(({ hash }) => donorHashes.has(hash));
  // A declaration that is still there, byte for byte, cannot be one that a change has lost.
  const stillThere = declaredGlobals(unchanged, () => true);
  const wasLost = (name: string): boolean => declaredByDonor.has(name) && !stillThere.has(name);
  return uses.filter(({ name }) => !usedByDonor.has(name) || wasLost(name));
}
