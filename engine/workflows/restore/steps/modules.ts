import { unpackTables } from '../../../transform/modules/tables/unpack.ts';
import { takeBundlesApart } from '../bundle-step.ts';
import type { Transform } from '../step.ts';

/** Gives each module of a bundler's table a file, and sets the libraries' apart. */
export const modules: Transform = {
  name: 'modules',
  phase: 'cleanup',
  run: (input) =>
    takeBundlesApart(input, {
      planner: unpackTables,
      verb: 'Unpacked',
      ifNone: 'No module table was found that could be unpacked.',
    }),
};
