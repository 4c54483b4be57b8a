import './source.css';
import { FileCode } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { SourceTree } from '../../engine/protocol/source.ts';
import {
  defineView,
  runJob,
  showToast,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import { UndoButton } from '../overview/undo.tsx';
import {
  EmptyState,
  Loaded,
  Page,
  PageHeader,
  SplitPane,
  Switch,
  VerdictBadge,
  describeEvidence,
} from '../ui/index.ts';
import { firstFileOf } from './first-file.ts';
import { showSearch } from './lookups.ts';
import { type Project, useProject } from './project.ts';
import { Sidebar } from './sidebar.tsx';
import { useSource, useSourcePreferences } from './store.ts';
import { Workbench } from './workbench.tsx';

function Browser({
  tree,
  project,
}: {
  readonly tree: SourceTree;
  readonly project: Project;
}): ReactNode {
  const workspace = useWorkspace();
  const paths = useMemo(() => tree.files.map(({ path }) => path), [tree]);
  const last = useSourcePreferences(({ files }) => files[workspace]);
  const file = useParams().file ?? (last && paths.includes(last) ? last : firstFileOf(tree));
  useEffect(() => {
    if (file)
      useSourcePreferences.setState(({ files }) => ({ files: { ...files, [workspace]: file } }));
  }, [workspace, file]);
  if (!file) {
    return (
      <EmptyState icon={FileCode} title="There is no project yet">
        Its files appear here once the restore has written them.
      </EmptyState>
    );
  }
  const undo = async (): Promise<void> => {
    const change = project.status?.undoable?.entryId;
    const result = await runJob('undo', { workspace, change }, { title: 'Undo' });
    if (!result) return;
    useSource.setState({ attempt: undefined });
    showToast(result.summary);
  };
  return (
    <SplitPane id="source-files" initial={230}>
      <Sidebar paths={paths} file={file} units={project.units} />
      <Workbench file={file} project={project} onUndo={() => void undo()} />
    </SplitPane>
  );
}

function Source(): ReactNode {
  const workspace = useWorkspace();
  const tree = useQuery('source.tree', { workspace }, { refresh: 'candidate' });
  const project = useProject(workspace);
  const showsDonor = useSourcePreferences((preferences) => preferences.showsDonor);
  const { status, report } = project;
  return (
    <Page>
      <PageHeader
        title="Source"
        badge={status && <VerdictBadge verdict={report?.verdict} label="Match" />}
        subtitle={report ? describeEvidence(report) : 'The recovered code, beside the donor’s'}
      >
        <Switch
          label="Donor"
          checked={showsDonor}
          onChange={(checked) => useSourcePreferences.setState({ showsDonor: checked })}
        />
        {status && <UndoButton status={status} />}
      </PageHeader>
      <Loaded query={tree}>{(data) => <Browser tree={data} project={project} />}</Loaded>
    </Page>
  );
}

export default defineView({
  id: 'source',
  title: 'Source',
  icon: FileCode,
  order: 15,
  component: Source,
  commands: [{ title: 'Search the project', run: () => showSearch() }],
});
