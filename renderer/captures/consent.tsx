import { type ReactNode, useState } from 'react';
import type { OperationInput } from '../../engine/protocol/table.ts';
import {
  CAPTURE_DEFAULTS,
  CAPTURE_MAXIMA,
  type CaptureChoices,
} from '../../engine/protocol/spector.ts';
import { useQuery } from '../client/index.ts';
import { Button, Checkbox, CommandLine, Dialog, Notice, TextField } from '../ui/index.ts';

export type CaptureRequest = OperationInput<'spector.capture'>;

interface ConsentProps {
  readonly request: CaptureRequest;
  readonly choices: CaptureChoices;
  onBack(): void;
  onClose(): void;
  onStart(request: CaptureRequest): void;
}

/** The second step of a capture that samples buffers. Nothing is agreed to in advance. */
export function Consent({ request, choices, onBack, onClose, onStart }: ConsentProps): ReactNode {
  const { workspace, donor, url, pictures } = request;
  const entry = useQuery('spector.bundleHash', { workspace, donor }, { refresh: 'never' });
  const [typedHash, setTypedHash] = useState<string>();
  const [operatorName, setOperatorName] = useState(choices.operatorName);
  const [bytes, setBytes] = useState(String(CAPTURE_DEFAULTS.bufferPrefixBytes));
  const [buffers, setBuffers] = useState(String(CAPTURE_DEFAULTS.maxBuffers));
  const [agreed, setAgreed] = useState(false);
  const bundleHash = typedHash ?? entry.data?.bundleHash ?? '';
  const whole: CaptureRequest = {
    ...request,
    captureBuffers: true,
    attestationLog: choices.attestationLog,
    bundleHash,
    operatorName,
    bufferPrefixBytes: Number(bytes),
    maxBuffers: Number(buffers),
  };
  const hashHint = entry.data
    ? `The SHA-256 of ${url ? 'the candidate’s ' : ''}${entry.data.script}.${url ? ' Change it if the URL serves another build.' : ''}`
    : (entry.error?.message ?? 'Hashing the entry script…');

  return (
    <Dialog
      title="Consent to read the app’s data"
      onClose={onClose}
      onSubmit={() => agreed && onStart(whole)}
      actions={
        <>
          <Button onClick={onBack}>Back</Button>
          <Button type="submit" variant="primary" disabled={!agreed || !bundleHash}>
            Sign and capture
          </Button>
        </>
      }
    >
      <Notice tone="yellow" title="Buffers and textures hold the app’s own data.">
        That can be licensed geometry or artwork, or what a user has loaded. The start of each
        buffer
        {pictures && ', and pictures of textures and offscreen targets,'} will be saved in this
        workspace, after an entry signed with your key is added to its attestation log.
      </Notice>
      <TextField label="Operator" required value={operatorName} onChange={setOperatorName} />
      <TextField
        label="Bundle hash"
        className="mono"
        required
        pattern="sha256:[0-9a-f]{64}"
        hint={hashHint}
        value={bundleHash}
        onChange={setTypedHash}
      />
      <div className="captures-sides">
        <TextField
          label="Bytes from each buffer"
          type="number"
          required
          min={1}
          max={CAPTURE_MAXIMA.bufferPrefixBytes}
          value={bytes}
          onChange={setBytes}
        />
        <TextField
          label="Most buffers"
          type="number"
          required
          min={1}
          value={buffers}
          onChange={setBuffers}
        />
      </div>
      <Checkbox
        label="I am allowed to read and keep this app’s data"
        checked={agreed}
        onChange={setAgreed}
      />
      {agreed && bundleHash && <CommandLine name="spector.capture" input={whole} />}
    </Dialog>
  );
}
