import { countOf } from '../../../support/text.ts';
import { type Unpacked, unpackTables } from '../../../transform/modules/tables/unpack.ts';
import { planTableSources, surveyTables } from '../../../transform/rebuild/tables/plan.ts';
import { isVendorFile } from '../../../transform/vendor/change.ts';
import { planPluginUpgrade } from '../../../workspace/build/plugin-upgrade.ts';
import type { Part } from '../sift.ts';
import { keepSources } from '../keep-sources.ts';
import {
  type StepResult,
  type Transform,
  type TransformInput,
  combineResults,
  skipped,
} from '../step.ts';

const IF_NONE = 'No module table was found that could be unpacked.';

function summaryOf({ scripts, files }: Unpacked): string {
  const libraries = files.filter(isVendorFile).length;
  const own = countOf(files.length - libraries, 'own file');
  return `Unpacked ${countOf(scripts.size, 'bundle')} into ${own} and ${countOf(libraries, 'library file')}`;
}

/** Where a map has them, the authors' files take the place of those that were just cut out. */
async function putInSources(input: TransformInput): Promise<StepResult> {
  const survey = await surveyTables(input.workspace, input.options);
  if (!survey) return skipped('No table has a source map.');
  return keepSources(input, survey.fallen, async () => {
    const plan = await planTableSources(input.workspace, survey);
    const leftOut = plan.fallen;
    const part = { name: 'the authored sources', edits: plan.edits, sourceFiles: plan.changed };
    const result = await input.keep([part], { summarise: () => plan.summary });
    return {
      origins: plan.origins,
      result: result.outcome === 'rolled-back' ? result : { ...result, leftOut },
    };
  });
}

/** Gives each module of a bundler's table a file, and sets the libraries' apart. */
export const modules: Transform = {
  name: 'modules',
  phase: 'cleanup',
  async run(input) {
    const { workspace, options } = input;
    const job = { signal: options.signal, onProgress: options.onProgress };
    let plan = await unpackTables(workspace, job);
    if (plan.edits.size === 0) return combineResults([], [...plan.leftIn], IF_NONE);

    // Chunks import from each other, so all tables stand or fall together.
    const upgrade = await planPluginUpgrade(workspace);
    const partOf = (name: string): Part => ({ name, edits: new Map([...upgrade, ...plan.edits]) });
    const fallback = async (): Promise<Part> => {
      plan = await unpackTables(workspace, { ...job, isMild: true });
      return partOf('the module tables as CommonJS');
    };
    const result = await input.keep([{ ...partOf('the module tables'), fallback }], {
      summarise: () => summaryOf(plan),
    });
    const wantsSources = result.outcome === 'kept' && !options.skip?.includes('sources');
    const authored = wantsSources ? [await putInSources(input)] : [];
    return combineResults([result, ...authored], [...plan.leftIn], IF_NONE);
  },
};
