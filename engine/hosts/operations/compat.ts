import { generateLock } from '../../inspect/compat/lock/generate.ts';
import { resolveLock } from '../../inspect/compat/lock/resolve.ts';
import { reportFloors } from '../../inspect/compat/report/floors.ts';
import { printCheck, printDiff, printFloors } from '../../inspect/compat/report/print.ts';
import type { compatOperations } from '../../protocol/operations/compat.ts';
import { formatJson, writeJson } from '../../support/json.ts';
import type { Handlers } from './handler.ts';

type Destination = { readonly out?: string };

async function saved<Result>(work: Promise<Result>, { out }: Destination): Promise<Result> {
  const result = await work;
  if (out) await writeJson(out, result);
  return result;
}

function printUnlessSaved(result: unknown, { out }: Destination): string {
  return out ? '' : formatJson(result);
}

// The scanner is loaded on demand, so that `lock` and `resolve` start without its parsers.
export const handlers: Handlers<typeof compatOperations> = {
  'compat.scan': {
    run: async (input, job) => {
      const { scanCompat } = await import('../../inspect/compat/scan/scan.ts');
      return saved(scanCompat({ ...input, ...job }), input);
    },
    print: (findings, { out }) =>
      out ? printFloors(reportFloors(findings)) : formatJson(findings),
  },
  'compat.floors': {
    run: async (input, job) => {
      const { reportCompat } = await import('../../inspect/compat/report/compare.ts');
      return reportCompat({ ...input, ...job });
    },
    print: printFloors,
  },
  'compat.check': {
    run: async ({ lock, source, ...input }, job) => {
      const { checkCompat } = await import('../../inspect/compat/report/check.ts');
      return checkCompat({ ...input, ...job, source: lock ?? source });
    },
    print: printCheck,
  },
  'compat.diff': {
    run: async (input, job) => {
      const { diffCompat } = await import('../../inspect/compat/report/compare.ts');
      return diffCompat({ ...input, ...job });
    },
    print: printDiff,
  },
  'compat.lock': {
    run: (input) => saved(generateLock(input), input),
    print: printUnlessSaved,
  },
  'compat.resolve': {
    run: (input) => saved(resolveLock(input), input),
    print: printUnlessSaved,
  },
};
