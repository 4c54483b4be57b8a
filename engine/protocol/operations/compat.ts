import { z } from 'zod';
import type {
  CompatCheck,
  CompatDiff,
  CompatLock,
  CompatReport,
  CompatResolution,
  ScanFindings,
} from '../compat.ts';
import { browserFields, operation, resultOf } from '../operation.ts';

const file = (description: string): z.ZodString =>
  z.string().min(1).meta({ description, valueName: 'file' });

const fileList = (description: string): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).default([]).meta({ description, valueName: 'files', commaSeparated: true });

const scanFields = {
  side: z
    .enum(['candidate', 'donor'])
    .optional()
    .describe('for a workspace, what to scan (default: the candidate, once there is one)'),
  runtime: z
    .boolean()
    .default(false)
    .describe('for a workspace, also play its scenarios and add the APIs that they call'),
  ...browserFields,
};

const requirementFields = {
  floorRequirements: fileList('compat-requirements/v1 files that set the baseline'),
  additionalRequirements: fileList('compat-requirements/v1 files with what no scanner finds'),
};

const folder = z.string().min(1).default('.').describe('a folder or a workspace');
const bcd = file('browser-compat-data as JSON (default: the installed data)').optional();
const out = file('write the result here instead of printing it').optional();

export const compatOperations = {
  'compat.scan': operation({
    summary: 'List the browser features that an app uses',
    command: { names: ['compat scan'], positionals: ['folder'] },
    input: z.object({ folder, out, ...scanFields }),
    result: resultOf<ScanFindings>(),
  }),
  'compat.floors': operation({
    summary: 'Show the oldest browsers that an app runs in, and why',
    command: { names: ['compat floors'], positionals: ['folder'] },
    input: z.object({ folder, ...scanFields }),
    result: resultOf<CompatReport>(),
  }),
  'compat.check': operation({
    summary: 'Fail if an app needs newer browsers than its targets',
    command: { names: ['compat check'], positionals: ['source'] },
    input: z.object({
      source: folder.describe('a folder, a workspace, a findings file or a lock'),
      targets: z.string().trim().min(1).meta({
        description: 'a browserslist query, such as "safari >= 15, last 2 chrome versions"',
        valueName: 'query',
      }),
      lock: file('check this lock instead of scanning').optional(),
      ...requirementFields,
      ...scanFields,
    }),
    result: resultOf<CompatCheck>(),
  }),
  'compat.diff': operation({
    summary: 'Show where the candidate needs a newer browser than the donor',
    command: { names: ['compat diff'], positionals: ['folder', 'candidate'] },
    input: z.object({
      folder: folder.describe('a workspace, or the folder of the donor'),
      candidate: z.string().min(1).optional().describe('the folder of the candidate'),
      runtime: scanFields.runtime,
      ...browserFields,
    }),
    result: resultOf<CompatDiff>(),
  }),
  'compat.lock': operation({
    summary: 'Resolve findings and requirements for every browser into a lock',
    command: { names: ['compat lock'] },
    input: z.object({
      findings: file('a compat-findings/v1 file'),
      ...requirementFields,
      bcd,
      out,
    }),
    result: resultOf<CompatLock>(),
  }),
  'compat.resolve': operation({
    summary: "Give one browser's floor from a lock",
    command: { names: ['compat resolve'] },
    input: z.object({
      lock: file('a compat-lock/v1 file'),
      browser: z.string().min(1).meta({ description: 'such as chrome', valueName: 'id' }),
      mode: z
        .enum(['replay', 'recompute'])
        .default('replay')
        .meta({ description: 'read the recorded answer, or ask the data', valueName: 'mode' }),
      bcd,
      out,
    }),
    result: resultOf<CompatResolution>(),
  }),
};
