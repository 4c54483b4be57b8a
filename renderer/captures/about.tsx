import type { ReactNode } from 'react';
import type { CheckResult } from '../../engine/protocol/report.ts';
import type { CaptureRun } from '../../engine/protocol/spector.ts';
import { navigate, useWorkspace } from '../client/index.ts';
import {
  Card,
  CommandButton,
  Facts,
  IssueList,
  LinkButton,
  PageBody,
  formatDateTime,
} from '../ui/index.ts';

const API_NAMES = { webgl: 'WebGL 1', webgl2: 'WebGL 2', webgpu: 'WebGPU' } as const;

function mono(text: string | undefined): ReactNode {
  return text && <span className="mono captures-value">{text}</span>;
}

function Attestation({
  run,
  checks,
}: {
  readonly run: CaptureRun;
  readonly checks: readonly CheckResult[];
}): ReactNode {
  const workspace = useWorkspace();
  const { attestation } = run.manifest;
  const issues = checks.flatMap((check) => check.issues);
  return (
    <Card
      title="Attestation"
      actions={<CommandButton name="spector.verify" input={{ workspace }} />}
    >
      <div className="stack">
        {attestation && (
          <Facts
            facts={{
              Operator: attestation.operatorName,
              'Bundle hash': mono(attestation.bundleHash),
              'Signing key': mono(attestation.keyId),
              Log: mono(attestation.log),
            }}
          />
        )}
        {issues.length > 0 && <IssueList issues={issues} />}
        <p className="muted">
          {attestation
            ? 'A signature shows that the holder of the key made these files. It does not show who that is, or that they were allowed to.'
            : 'This run was made without the opt-in for buffers, so it has no signed entry.'}
        </p>
      </div>
    </Card>
  );
}

export function About({
  run,
  checks,
}: {
  readonly run: CaptureRun;
  readonly checks: readonly CheckResult[];
}): ReactNode {
  const { manifest, capture, bufferSamples } = run;
  const entry = manifest.ledgerEntryIds.at(-1);
  const limits = new Set([
    ...capture.truncation.reasonDetails,
    ...(bufferSamples?.truncation.reasonDetails ?? []),
  ]);
  return (
    <PageBody>
      <Card title="Run">
        <Facts
          facts={{
            Id: mono(manifest.runId),
            Taken: formatDateTime(capture.createdAt),
            Of: capture.source,
            Holds: manifest.summary,
            'Left out': [...limits].join(' '),
            Ledger: entry && (
              <LinkButton onClick={() => navigate('ledger', { entry })}>Show the entry</LinkButton>
            ),
          }}
        />
      </Card>
      <Attestation run={run} checks={checks} />
      {capture.contexts.map(
        ({ number, api, place, width, height, lost, attributes, extensions }) => (
          <Card key={number} title={`Context ${number}`}>
            <Facts
              facts={{
                Kind: `${API_NAMES[api]} in ${place === 'page' ? 'the' : 'a'} ${place}${lost ? ', lost' : ''}`,
                Size: `${width}×${height}`,
                Has: Object.keys(attributes)
                  .filter((name) => attributes[name] === true)
                  .join(', '),
                Extensions: extensions.join(', '),
              }}
            />
          </Card>
        ),
      )}
    </PageBody>
  );
}
