import type { ReactNode } from 'react';
import type { Evidence, EvidenceCounts, MatchSummary } from '../../engine/protocol/match.ts';
import { classes, formatCount, formatNumber, sentenceCase } from './format.ts';

export const EVIDENCE_MEANINGS: Readonly<Record<Evidence, string>> = {
  matched: 'The same as the donor’s, for every input',
  sourced: 'The authors’ own text, or a pinned package’s',
  accepted: 'It differs, and this exact text was signed',
  tested: 'It differs. All that changed ran, with no difference seen',
  open: 'It differs, and some of it was not seen to run',
};

const KINDS = Object.keys(EVIDENCE_MEANINGS) as Evidence[];

function listCounts(counts: EvidenceCounts): string {
  return KINDS.filter((kind) => counts[kind] > 0)
    .map((kind) => `${formatNumber(counts[kind])} ${kind}`)
    .join(', ');
}

/** One sentence, for a notice. */
export function describeEvidence({ functions, others }: MatchSummary): string {
  const unproved = others.open + others.tested;
  const ofFunctions = functions.total > 0 ? `Functions: ${listCounts(functions)}.` : '';
  const ofOthers = `${formatCount(unproved, 'other unit differs', 'other units differ')}.`;
  return unproved > 0 ? `${ofFunctions} ${ofOthers}`.trim() : ofFunctions;
}

function headlineOf({ total, matched, sourced }: EvidenceCounts): string {
  if (total === 0) return 'The app has no functions';
  const ofAll = formatCount(total, 'function matches', 'functions match');
  const rest = sourced > 0 ? `, and ${formatCount(sourced, 'is', 'are')} sourced` : '';
  return `${formatNumber(matched)} of ${ofAll} the donor${rest}`;
}

interface EvidenceProps {
  readonly summary: MatchSummary;
  readonly action?: ReactNode;
}

/** How many functions have each kind of evidence. */
export function EvidenceSummary({ summary, action }: EvidenceProps): ReactNode {
  const { functions, others } = summary;
  const { total } = functions;
  return (
    <section className="evidence" aria-label="Evidence">
      <div className="row">
        <h2 className="grow">{headlineOf(functions)}</h2>
        {action}
      </div>
      {total > 0 && (
        <div className="evidence-bar" aria-hidden>
          {KINDS.filter((kind) => functions[kind] > 0).map((kind) => (
            <span key={kind} className={`evidence-${kind}`} style={{ flexGrow: functions[kind] }} />
          ))}
        </div>
      )}
      <div className="evidence-legend">
        {total > 0 &&
          KINDS.map((kind) => (
            <span
              key={kind}
              className={classes('evidence-count', functions[kind] === 0 && 'muted')}
              title={EVIDENCE_MEANINGS[kind]}
            >
              <i className={`evidence-${kind}`} />
              {sentenceCase(kind)} <strong>{formatNumber(functions[kind])}</strong>
            </span>
          ))}
        <span className="muted">
          Top levels, styles, pages and assets: {listCounts(others) || 'none'}
        </span>
      </div>
    </section>
  );
}
