import os from 'node:os';
import { z } from 'zod';
import {
  CAPTURE_DEFAULTS,
  CAPTURE_MAXIMA,
  bundleHashSchema,
  limitSchema,
} from '../../protocol/spector.ts';
import { DrydockError } from '../../support/errors.ts';
import { describeSchemaError } from '../../support/json.ts';

const optionsSchema = z.object({
  captureBuffers: z.boolean().default(false),
  bufferPrefixBytes: limitSchema(CAPTURE_MAXIMA.bufferPrefixBytes).default(
    CAPTURE_DEFAULTS.bufferPrefixBytes,
  ),
  captureShaders: z.boolean().default(true),
  capturePictures: z.boolean().default(false),
  attestationLogPath: z.string().optional(),
  bundleHash: bundleHashSchema.optional(),
  operatorName: z.string().optional(),
  maxBuffers: limitSchema().default(CAPTURE_DEFAULTS.maxBuffers),
  maxDrawCalls: limitSchema(CAPTURE_MAXIMA.maxDrawCalls).default(CAPTURE_DEFAULTS.maxDrawCalls),
  maxTotalJsonBytes: limitSchema().default(CAPTURE_DEFAULTS.maxTotalJsonBytes),
});

export type SpectorCaptureOptions = Readonly<z.input<typeof optionsSchema>>;

/** What an attestation entry needs. Present exactly when buffers are to be read. */
export interface Consent {
  readonly logPath: string;
  readonly bundleHash: string;
  readonly operatorName: string;
}

export type CaptureOptions = z.output<typeof optionsSchema> & { readonly consent?: Consent };

export function defaultOperatorName(): string {
  try {
    return os.userInfo().username;
  } catch {
    // A container can run as a user that has no name.
    return process.env.USER ?? 'unknown';
  }
}

/** Fills in the defaults. A value out of range is refused, never clamped. */
export function resolveOptions(given: SpectorCaptureOptions = {}): CaptureOptions {
  const parsed = optionsSchema.safeParse(given);
  if (!parsed.success) {
    throw new DrydockError(
      'bad-input',
      `Invalid capture options (${describeSchemaError(parsed.error)}).`,
    );
  }
  const options = parsed.data;
  if (!options.captureBuffers) return options;
  const { attestationLogPath: logPath, bundleHash } = options;
  if (!logPath?.trim() || !bundleHash) {
    const missing = [
      !logPath?.trim() && 'attestationLogPath (--attestation-log)',
      !bundleHash && 'bundleHash (--bundle-hash; `drydock spector bundle-hash` prints it)',
    ];
    throw new DrydockError(
      'attestation-required',
      `Capturing buffers requires ${missing.filter(Boolean).join(' and ')}.`,
    );
  }
  const operatorName = options.operatorName?.trim() || defaultOperatorName();
  return { ...options, consent: { logPath, bundleHash, operatorName } };
}
