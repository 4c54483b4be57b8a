import type { ReactNode } from 'react';
import type { ParityChannel, ParityDifference, ParityState } from '../../engine/protocol/parity.ts';
import { Badge, VerdictIcon } from '../ui/index.ts';

export const CHANNEL_NAMES: Record<ParityChannel, string> = {
  steps: 'Steps',
  errors: 'Page errors',
  pixels: 'Pixels',
  text: 'Visible text',
  snapshot: 'Page snapshot',
  requests: 'Requests',
  storage: 'Storage',
  messages: 'Messages',
  downloads: 'Downloads',
  clipboard: 'Clipboard',
  history: 'History',
  dialogs: 'Dialogs',
  defaults: 'Prevented defaults',
  audio: 'Sound',
  webgl: 'GPU calls',
};

function Lines({
  side,
  lines = [],
}: {
  readonly side: 'donor' | 'candidate';
  readonly lines?: readonly string[];
}): ReactNode {
  if (lines.length === 0) return null;
  return (
    <div className={`parity-lines parity-lines-${side}`}>
      <span className="muted small">Only in the {side}</span>
      <pre>{lines.map((line) => `${side === 'donor' ? '−' : '+'} ${line}`).join('\n')}</pre>
    </div>
  );
}

function Difference({
  difference,
  doubt,
}: {
  readonly difference: ParityDifference;
  readonly doubt?: 'unstable' | 'minor';
}): ReactNode {
  return (
    <li>
      <p>
        <Badge tone={doubt ? 'yellow' : 'red'}>
          {CHANNEL_NAMES[difference.channel]}
          {doubt && `, ${doubt}`}
        </Badge>{' '}
        {difference.message}
      </p>
      <div className="parity-sides">
        <Lines side="donor" lines={difference.donorOnly} />
        <Lines side="candidate" lines={difference.candidateOnly} />
      </div>
    </li>
  );
}

export function StateDetail({ state }: { readonly state: ParityState }): ReactNode {
  const { actions, differences, minor = [], gaps = [], unstable, blank, verdict } = state;
  return (
    <div className="parity-state">
      <div>
        <h3>Steps to this state</h3>
        <ol className="parity-actions">
          {actions.map((action, index) => (
            <li key={index}>{action}</li>
          ))}
        </ol>
      </div>
      <div>
        <h3>What differs</h3>
        <ul className="parity-differences">
          {verdict === 'green' && differences.length === 0 && (
            <li>
              <p>
                <VerdictIcon verdict="green" /> Nothing. The candidate matches the donor at this
                state.
              </p>
            </li>
          )}
          {blank && <li>The donor drew nothing here, so the pictures prove nothing.</li>}
          {differences.map((difference, index) => (
            <Difference key={index} difference={difference} />
          ))}
          {minor.map((difference, index) => (
            <Difference key={index} difference={difference} doubt="minor" />
          ))}
          {gaps.map((message) => (
            <li key={message}>
              <p>
                <Badge tone="yellow">Not compared</Badge> {message}
              </p>
            </li>
          ))}
          {unstable.map((difference, index) => (
            <Difference key={index} difference={difference} doubt="unstable" />
          ))}
          {unstable.length > 0 && (
            <li className="muted">
              What is unstable differs between two runs of the same code, and proves nothing.
            </li>
          )}
        </ul>
      </div>
    </div>
  );
}
