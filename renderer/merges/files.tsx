import { FileCheck2 } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { MergePlan, PlannedFile } from '../../engine/protocol/merge.ts';
import { setParams, useParams } from '../client/index.ts';
import { EmptyState, FileTree, Segmented, SplitPane, Toolbar, formatNumber } from '../ui/index.ts';
import { buildTree, visibleRows } from '../ui/tree-rows.ts';
import { FileMarks } from './badges.tsx';
import { FilePane } from './file-pane.tsx';
import { useShortcuts } from './shortcuts.ts';
import { isFlagged, needsApproval, setListed, useChoices } from './store.ts';

const FILTERS = {
  all: { label: 'All', keep: () => true },
  logic: { label: 'Logic', keep: ({ label }) => label === 'logic changed' },
  flagged: { label: 'Flagged', keep: isFlagged },
} satisfies Record<string, { label: string; keep(file: PlannedFile): boolean }>;

type Filter = keyof typeof FILTERS;

function countByFolder(paths: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const path of paths) {
    for (const { index } of path.matchAll(/\//g)) {
      const folder = path.slice(0, index + 1);
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
    }
  }
  return counts;
}

export function PlanFiles({
  plan,
  isLocked,
}: {
  readonly plan: MergePlan;
  readonly isLocked: boolean;
}): ReactNode {
  const params = useParams();
  const filter = (Object.hasOwn(FILTERS, params.show ?? '') ? params.show : 'all') as Filter;
  const choices = useChoices(plan);
  const excluded = useMemo(() => new Set(choices.excluded), [choices]);
  const { byPath, paths, folders } = useMemo(() => {
    const kept = new Map(plan.files.filter(FILTERS[filter].keep).map((file) => [file.path, file]));
    const rows = visibleRows(buildTree([...kept.keys()]), () => true);
    const inOrder = rows.filter(({ isFolder }) => !isFolder).map(({ path }) => path);
    return { byPath: kept, paths: inOrder, folders: countByFolder(inOrder) };
  }, [plan, filter]);
  const file = byPath.get(params.file ?? '') ?? byPath.get(paths[0] ?? '');
  const at = paths.indexOf(file?.path ?? '');
  const select = (path: string | undefined): void => void (path && setParams({ file: path }));
  const toggle = (list: 'excluded' | 'approvedConfig'): void => {
    if (file && !isLocked)
      setListed(plan, choices, list, [file.path], !choices[list].includes(file.path));
  };
  const needsReading = (path: string): boolean => {
    const planned = byPath.get(path) as PlannedFile;
    return FILTERS.logic.keep(planned) || isFlagged(planned);
  };
  useShortcuts({
    j: () => select(paths[at + 1]),
    k: () => select(paths[at - 1]),
    n: () => select([...paths.slice(at + 1), ...paths.slice(0, at)].find(needsReading)),
    x: () => toggle('excluded'),
    c: file && needsApproval(file) && (() => toggle('approvedConfig')),
  });

  const options = Object.entries(FILTERS).map(([value, { label, keep }]) => {
    return { value, label, count: plan.files.filter(keep).length };
  });
  const decorate = (path: string): ReactNode => {
    const planned = byPath.get(path);
    if (planned) return <FileMarks file={planned} isExcluded={excluded.has(path)} />;
    return <span className="muted small">{formatNumber(folders.get(path) ?? 0)}</span>;
  };
  return (
    <SplitPane id="merge-files" initial={300}>
      <>
        <Toolbar>
          <Segmented
            label="Show"
            options={options}
            value={filter}
            onChange={(show) => setParams({ show })}
          />
        </Toolbar>
        <FileTree
          label="Planned files"
          paths={paths}
          selected={file?.path}
          onSelect={select}
          decorate={decorate}
        />
      </>
      {file ? (
        <FilePane
          key={file.path}
          planId={plan.id}
          file={file}
          choices={choices}
          isLocked={isLocked}
          onToggle={toggle}
        />
      ) : (
        <EmptyState
          icon={FileCheck2}
          title={filter === 'all' ? 'These returns change no file' : 'No file is of this kind'}
        />
      )}
    </SplitPane>
  );
}
