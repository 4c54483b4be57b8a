import { CircleHelp, Equal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { GlDifference } from '../../engine/protocol/gl-frame.ts';
import type { CaptureComparison, CaptureRun } from '../../engine/protocol/spector.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import {
  DiffViewer,
  EmptyState,
  Loaded,
  Notice,
  SplitPane,
  Table,
  formatCount,
  formatDateTime,
} from '../ui/index.ts';
import { hasPictures, languageOfShader, shadersOf } from './frame.ts';
import { DrawPicture, Scrubber } from './scrubber.tsx';

export function nameOfRun({ state, source, createdAt }: CaptureRun['manifest']): string {
  return [state, source, createdAt && formatDateTime(createdAt)].filter(Boolean).join(' · ');
}

function Differences(props: {
  readonly differences: readonly GlDifference[];
  readonly selected: number;
  onSelect(index: number): void;
}): ReactNode {
  const value = (text: string): ReactNode => <span className="mono captures-value">{text}</span>;
  return (
    <div className="scroll grow">
      <Table
        label="Differences"
        rows={props.differences.map((difference, index) => ({ ...difference, index }))}
        rowKey={({ index }) => String(index)}
        selectedKey={String(props.selected)}
        onSelect={({ index }) => props.onSelect(index)}
        columns={[
          { header: 'Draw', width: 56, cell: ({ draw }) => draw ?? 'All' },
          { header: 'What differs', cell: ({ subject }) => subject },
          { header: 'Left', width: '33%', cell: ({ left }) => value(left) },
          { header: 'Right', width: '33%', cell: ({ right }) => value(right) },
        ]}
      />
    </div>
  );
}

function SideBySide(props: {
  readonly left: CaptureRun;
  readonly right: CaptureRun;
  readonly comparison: CaptureComparison;
}): ReactNode {
  const { left, right, comparison } = props;
  const { differences, total, caveats } = comparison;
  const sides = [left, right];
  const count = Math.max(...sides.map(({ capture }) => capture.draws.length));
  const placeOf = (selected: number): { selected: number; draw: number } => ({
    selected,
    draw: (differences[selected]?.draw ?? count) - 1,
  });
  const [{ selected, draw }, setPlace] = useState(placeOf(0));
  const isOfShader = /^(vertex|fragment|WGSL) shader/.test(differences[selected]?.subject ?? '');
  const [ours = [], theirs = []] = sides.map(({ capture }) =>
    isOfShader ? shadersOf(capture, capture.draws[draw]) : [],
  );
  const stage = ours.findIndex(({ type, source }, index) =>
    type === 'module'
      ? source !== theirs[index]?.source
      : differences[selected]?.subject.startsWith(type),
  );
  const [before, after] = [ours[stage], theirs[stage]];
  const isPictured = sides.some(({ capture }) => hasPictures(capture));

  return (
    <>
      {total > 0 && (
        <Notice tone="accent" title={`${formatCount(total, 'difference')}.`}>
          {total > differences.length && `The first ${differences.length} are listed.`}
        </Notice>
      )}
      {caveats.length > 0 && (
        <Notice tone="yellow" title="Not everything was compared.">
          {caveats.join(' ')}
        </Notice>
      )}
      <div className="captures-stage">
        <div className="captures-sides">
          {sides.map(({ manifest, capture }, side) => {
            const caption = `${side === 0 ? 'Left' : 'Right'}: ${nameOfRun(manifest)}`;
            return isPictured ? (
              <DrawPicture
                key={side}
                capture={capture}
                draw={capture.draws[draw]}
                caption={caption}
              />
            ) : (
              <span key={side} className="muted truncate">
                {caption}
              </span>
            );
          })}
        </div>
        {isPictured && (
          <Scrubber
            index={draw}
            count={Math.max(count, draw + 1)}
            onChange={(to) =>
              setPlace({ draw: to, selected: differences.findIndex((one) => one.draw === to + 1) })
            }
          />
        )}
      </div>
      {total === 0 ? (
        <EmptyState
          icon={caveats.length > 0 ? CircleHelp : Equal}
          title={caveats.length > 0 ? 'The same, as far as they were compared' : 'No differences'}
        >
          {formatCount(comparison.comparedDraws, 'draw')} compared.
        </EmptyState>
      ) : (
        <SplitPane id="captures-differences" direction="column" fixed="second" initial={220}>
          <Differences
            differences={differences}
            selected={selected}
            onSelect={(index) => setPlace(placeOf(index))}
          />
          {before && after && (
            <DiffViewer
              before={before.source}
              after={after.source}
              language={languageOfShader(before)}
              beforeLabel="Left"
              afterLabel="Right"
            />
          )}
        </SplitPane>
      )}
    </>
  );
}

export function Comparison({
  left,
  rightId,
}: {
  readonly left: CaptureRun;
  readonly rightId: string;
}): ReactNode {
  const workspace = useWorkspace();
  const once = { refresh: 'never' } as const;
  const right = useQuery('spector.read', { workspace, runId: rightId }, once);
  const compared = useQuery(
    'spector.compare',
    { workspace, left: left.manifest.runId, right: rightId },
    once,
  );
  return (
    <Loaded query={right}>
      {(run) => (
        <Loaded query={compared}>
          {(comparison) => <SideBySide left={left} right={run} comparison={comparison} />}
        </Loaded>
      )}
    </Loaded>
  );
}
