import { z } from 'zod';
import { browserFields, operation, resultOf, textField, workspaceField } from '../operation.ts';
import {
  type AttestationReport,
  CAPTURE_DEFAULTS,
  CAPTURE_MAXIMA,
  type CaptureChoices,
  type CaptureComparison,
  type CaptureResult,
  type CaptureRun,
  type EntryScript,
  type RunManifest,
  bundleHashSchema,
  limitSchema,
} from '../spector.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

const donor = z.boolean().default(false).describe('serve the donor instead of the candidate');

const captureInput = z.object({
  workspace: workspaceField,
  state: z.string().min(1).max(200).meta({
    description: 'the scenario state to capture at; with --url, only a name for the run',
    valueName: 'state-id',
  }),
  url: textField('load this page instead of serving the workspace', 'page-url'),
  donor,
  scenario: textField('the scenario that holds the state, where several do', 'name'),
  pictures: z
    .boolean()
    .default(false)
    .describe(
      'keep a small picture after each draw; with --capture-buffers, of textures and targets too',
    ),
  shaders: z.boolean().default(true).describe('leave shader sources out'),
  captureBuffers: z
    .boolean()
    .optional()
    .describe('sample the start of each buffer; needs --attestation-log and --bundle-hash'),
  attestationLog: textField('the log that records who asked for buffers', 'path'),
  bundleHash: bundleHashSchema
    .optional()
    .meta({ description: 'the SHA-256 of the app’s entry script', valueName: 'sha256:…' }),
  operatorName: textField('who is capturing; the default is your user name', 'name'),
  bufferPrefixBytes: limitSchema(CAPTURE_MAXIMA.bufferPrefixBytes)
    .default(CAPTURE_DEFAULTS.bufferPrefixBytes)
    .describe(`bytes to sample from each buffer, at most ${CAPTURE_MAXIMA.bufferPrefixBytes}`),
  maxBuffers: limitSchema()
    .default(CAPTURE_DEFAULTS.maxBuffers)
    .describe('the most buffers to keep'),
  maxDrawCalls: limitSchema(CAPTURE_MAXIMA.maxDrawCalls)
    .default(CAPTURE_DEFAULTS.maxDrawCalls)
    .describe(`the most draw calls to keep, at most ${CAPTURE_MAXIMA.maxDrawCalls}`),
  maxTotalJsonBytes: limitSchema()
    .default(CAPTURE_DEFAULTS.maxTotalJsonBytes)
    .describe('the largest size of buffer-samples.json'),
  ...browserFields,
  waitUntil: z
    .enum(['load', 'domcontentloaded', 'networkidle0', 'networkidle2'])
    .default('load')
    .describe('with --url, when the page counts as loaded'),
  timeoutMs: limitSchema(LONGEST_TIMER_MS)
    .optional()
    .describe('how long to wait for each step; with --url the default is 30000'),
  settleMs: z
    .number()
    .int()
    .min(0)
    .max(LONGEST_TIMER_MS)
    .default(1000)
    .describe('with --url, how long the app runs on after its first draw'),
});

export type CaptureInput = z.output<typeof captureInput>;

const runId = z.string().min(1).describe('the id of a run');

export const spectorOperations = {
  'spector.capture': operation({
    summary: 'Capture a frame of WebGL or WebGPU calls, with its shaders and state',
    command: { names: ['spector capture'], positionals: ['workspace'] },
    input: captureInput,
    result: resultOf<CaptureResult>(),
  }),
  'spector.verify': operation({
    summary: 'Check the attestation logs, and that no capture was edited',
    command: { names: ['spector verify'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      attestationLog: z
        .array(z.string())
        .default([])
        .meta({ description: 'also read this log, such as one that has moved', valueName: 'path' }),
      trustKey: z
        .array(z.string())
        .default([])
        .meta({ description: 'trust this signer besides yourself', valueName: 'key-id' }),
    }),
    result: resultOf<AttestationReport>(),
  }),
  'spector.list': operation({
    summary: 'List the captures of a workspace, newest first',
    command: { names: ['spector list'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<{ readonly runs: readonly RunManifest[] }>(),
  }),
  'spector.compare': operation({
    summary: 'List the differences between two captures; exits with 1 if there are any',
    command: { names: ['spector compare'], positionals: ['workspace', 'left', 'right'] },
    input: z.object({ workspace: workspaceField, left: runId, right: runId }),
    result: resultOf<CaptureComparison>(),
  }),
  'spector.bundleHash': operation({
    summary: 'Print the hash of the entry script, for --bundle-hash',
    command: { names: ['spector bundle-hash'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField, donor }),
    result: resultOf<EntryScript>(),
  }),
  'spector.read': operation({
    summary: 'Read one capture',
    input: z.object({ workspace: workspaceField, runId }),
    result: resultOf<CaptureRun>(),
  }),
  'spector.choices': operation({
    summary: 'What the form for a new capture offers',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<CaptureChoices>(),
  }),
};
