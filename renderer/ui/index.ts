export { Badge, CoverageNote, Meter, type Tone, VerdictBadge, VerdictIcon } from './badges.tsx';
export { Button, IconButton, LinkButton, Spinner } from './buttons.tsx';
export { CodeLink, CodeViewer, DiffText, DiffViewer, IssueList, WorkspaceCode } from './code.tsx';
export { Dialog } from './dialog.tsx';
export { EVIDENCE_MEANINGS, EvidenceSummary, describeEvidence } from './evidence.tsx';
export { Checkbox, SearchField, Select, Switch, TextArea, TextField } from './fields.tsx';
export { FileTree } from './file-tree.tsx';
export * from './format.ts';
export { CommandButton, CommandLine, JobStatus, TimeAgo } from './jobs.tsx';
export {
  Card,
  Facts,
  Page,
  PageBody,
  PageHeader,
  Spacer,
  Stat,
  StatRow,
  Toolbar,
} from './layout.tsx';
export { DropZone, PathField } from './paths.tsx';
export { WorkspacePicture } from './picture.tsx';
export { useSize } from './size.ts';
export { SplitPane } from './split-pane.tsx';
export { EmptyState, ErrorState, Loaded, LoadingState, Notice } from './states.tsx';
export { type Column, Table } from './table.tsx';
export { Segmented, Tabs } from './tabs.tsx';
export { Treemap, type TreemapItem, seriesColour } from './treemap.tsx';
export { VirtualList } from './virtual-list.tsx';
