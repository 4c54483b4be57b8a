import type { ReactNode } from 'react';
import type { Evidence, Excerpt, UnitKind, UnmatchedUnit } from '../../engine/protocol/match.ts';
import {
  Badge,
  CodeLink,
  CodeViewer,
  EVIDENCE_MEANINGS,
  Notice,
  formatDateTime,
  sentenceCase,
} from '../ui/index.ts';
import { CallFinding } from './call-finding.tsx';

interface UnitProps {
  readonly unit: UnmatchedUnit;
}

const KIND_NAMES: Readonly<Record<UnitKind, string>> = {
  function: 'Function',
  'top-level': 'Top level',
  style: 'Style rule',
  page: 'Page',
  asset: 'Asset',
};

export function EvidenceBadge({
  unit: { evidence },
}: {
  readonly unit: { readonly evidence: Evidence };
}): ReactNode {
  const isProved = evidence !== 'open' && evidence !== 'tested';
  return (
    <Badge tone={isProved ? 'green' : 'yellow'} title={EVIDENCE_MEANINGS[evidence]}>
      {sentenceCase(evidence)}
    </Badge>
  );
}

/** Sets what stands in backticks as code, unless that code holds backticks of its own. */
export function Message({ text }: { readonly text: string }): ReactNode {
  const parts = text.split('`');
  if (parts.length % 2 === 0 || parts.length > 5) return text;
  return parts.map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

function Code({ excerpt }: { readonly excerpt: Excerpt }): ReactNode {
  const { file, text, firstLine, partsAt } = excerpt;
  const before = text.slice(0, partsAt).split('\n');
  const column = (before.at(-1) ?? '').length + 1;
  return (
    <CodeViewer
      path={file}
      text={text}
      firstLine={firstLine}
      line={before.length}
      column={column}
      wrap
    />
  );
}

function Side(props: { readonly title: string; readonly excerpt?: Excerpt }): ReactNode {
  const { title, excerpt } = props;
  return (
    <section className="match-side" aria-label={title}>
      <div className="match-side-title truncate small" title={excerpt?.file}>
        <strong>{title}</strong> <span className="muted">{excerpt?.file}</span>
      </div>
      {excerpt ? <Code excerpt={excerpt} /> : <p className="padded muted">Nothing stands here.</p>}
    </section>
  );
}

/** Its children are the unit's actions. */
export function UnitDetail({
  unit,
  children,
}: UnitProps & { readonly children: ReactNode }): ReactNode {
  const { name, kind, message, file, line, column, donor, candidate, acceptance } = unit;
  return (
    <section className="pane match-detail" aria-label="Unit">
      <div className="match-heading">
        <div className="row">
          <h2 className="mono truncate" title={name}>
            {name}
          </h2>
          <span className="muted nowrap grow">{KIND_NAMES[kind]}</span>
          {children}
        </div>
        <p>
          <Message text={message} /> <CodeLink file={file} line={line} column={column} />
        </p>
      </div>
      {kind === 'function' && !acceptance && <CallFinding unit={unit} />}
      {acceptance && (
        <Notice title={`Accepted by ${acceptance.by}, ${formatDateTime(acceptance.at)}.`}>
          {acceptance.reason}
        </Notice>
      )}
      {(donor ?? candidate) && (
        <div className="match-sides">
          <Side title="Donor" excerpt={donor} />
          <Side title="Candidate" excerpt={candidate} />
        </div>
      )}
    </section>
  );
}
