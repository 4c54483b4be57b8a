import { OPTIONAL_STEPS } from '../../../protocol/operations/restore.ts';
import { countOf } from '../../../support/text.ts';
import { loadProject } from '../../../transform/codemod/project/load.ts';
import { planLayout } from '../../../transform/layout/plan.ts';
import { hasReleasedPlugin } from '../../../workspace/build/plugin-upgrade.ts';
import type { Part } from '../sift.ts';
import { type Transform, skipped } from '../step.ts';

/** They find a bundle by the path that it was seeded at. */
const READ_BUNDLES = OPTIONAL_STEPS.slice(
  OPTIONAL_STEPS.indexOf('sources'),
  OPTIONAL_STEPS.indexOf('layout'),
);

/** Names each file for what it holds, and sorts the files into folders. */
export const layout: Transform = {
  name: 'layout',
  phase: 'cleanup',
  async run({ workspace, options: { signal, skip = [] }, keep }) {
    const awaited = READ_BUNDLES.find((step) => skip.includes(step));
    if (awaited) return skipped(`It comes after ${awaited}, which was skipped.`);
    if (await hasReleasedPlugin(workspace))
      return skipped('An earlier release laid this project out, so its files stay where they are.');

    const project = await loadProject(workspace, { signal });
    const counts = new Map<Part, number>();
    const plan = async (name: string, piecesOnly: boolean): Promise<Part> => {
      const { paths, ...change } = await planLayout(workspace, project, { signal, piecesOnly });
      const fallback = piecesOnly ? undefined : () => plan('the pieces of bundles', true);
      const part = { ...change, name, fallback };
      counts.set(part, paths.size);
      return part;
    };
    return keep([await plan('the new layout', false)], {
      summarise: ([kept]) => `Named and sorted ${countOf(counts.get(kept as Part) ?? 0, 'file')}`,
    });
  },
};
