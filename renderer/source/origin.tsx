import { TriangleAlert } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { SourceOrigin } from '../../engine/protocol/source.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import { Badge, Button, Notice, formatCount, formatNumber } from '../ui/index.ts';
import { goTo } from './store.ts';

type Origins = ReadonlyMap<string, SourceOrigin>;

const LABELS: Record<SourceOrigin['kind'], readonly [label: string, meaning: string]> = {
  authored: ['Authored', 'The authors’ own file, from a source map'],
  vendored: ['Library', 'A package’s own file, from a source map'],
  generated: ['Stand-in', 'Written in place of a file that no source map holds'],
  fallback: ['As deployed', 'Deployed code, because the source could not be used'],
  reference: ['Not built', 'The source map’s text, to read only'],
};

/** Empty unless the app has source maps. */
export function useOrigins(): Origins {
  const workspace = useWorkspace();
  const tree = useQuery('source.tree', { workspace }, { refresh: 'candidate' }).data;
  return useMemo(
    () => new Map(tree?.files.flatMap(({ path, origin }) => (origin ? [[path, origin]] : []))),
    [tree],
  );
}

export function OriginBadge({ origin }: { readonly origin: SourceOrigin | undefined }): ReactNode {
  if (!origin) return null;
  const { kind, note } = origin;
  const [label, meaning] = LABELS[kind];
  const tone = kind === 'fallback' ? 'yellow' : kind === 'authored' ? 'accent' : 'neutral';
  return (
    <Badge tone={tone} title={note ? `${meaning}. ${note}` : meaning}>
      {label}
    </Badge>
  );
}

/** For the tree, where a badge would crowd out the name. */
export function FallbackMark({ origin }: { readonly origin: SourceOrigin | undefined }): ReactNode {
  if (origin?.kind !== 'fallback') return null;
  return (
    <span className="source-fallback" role="img" aria-label="As deployed" title={origin.note}>
      <TriangleAlert size={14} />
    </span>
  );
}

/** Counts the app's own modules. */
export function OriginSummary({ origins }: { readonly origins: Origins }): ReactNode {
  const own = [...origins].filter(([path]) => !path.startsWith('src/vendor/'));
  const count = (wanted: SourceOrigin['kind']): number =>
    own.filter(([, { kind }]) => kind === wanted).length;
  const [authored, fallback] = [count('authored'), count('fallback')];
  if (authored === 0) return null;
  return (
    <div className="source-standing small muted truncate">
      {formatCount(authored, 'file')} as authored
      {fallback > 0 && `, ${formatNumber(fallback)} as deployed`}
    </div>
  );
}

/** Why the open file is not the one that its authors wrote. */
export function FallbackNotice({
  origin,
}: {
  readonly origin: SourceOrigin | undefined;
}): ReactNode {
  if (origin?.kind !== 'fallback') return null;
  const { note, reference } = origin;
  const action = reference && (
    <Button onClick={() => goTo({ file: reference, line: 1 })}>Read the source</Button>
  );
  return (
    <Notice tone="yellow" title="This is the deployed code." action={action}>
      {note}
    </Notice>
  );
}
