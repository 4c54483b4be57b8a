import { unpackTables } from '../../../transform/modules/tables/unpack.ts';
import { takeBundlesApart } from '../bundle-step.ts';
import type { Step } from '../step.ts';

/** Gives each module of a bundler's table a file, and sets the libraries' apart. */
export const modules: Step = {
  name: 'modules',
  phase: 'cleanup',
  run: (run, step) =>
    takeBundlesApart(run, step, {
      planner: unpackTables,
      verb: 'Unpacked',
      ifNone: 'No module table was found that could be unpacked.',
    }),
};
