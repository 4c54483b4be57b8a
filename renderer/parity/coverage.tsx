import type { ReactNode } from 'react';
import { formatShareRan } from '../../engine/protocol/coverage.ts';
import type { Coverage, FileCoverage } from '../../engine/protocol/parity.ts';
import type { Issue } from '../../engine/protocol/report.ts';
import { Card, CodeLink, type Column, Meter, Table, formatNumber } from '../ui/index.ts';

const shareOf = ({ ranFunctions, totalFunctions }: FileCoverage): number =>
  ranFunctions / totalFunctions;

const FILE_COLUMNS: readonly Column<FileCoverage>[] = [
  { header: 'File', cell: ({ file }) => <CodeLink file={file} />, sortBy: ({ file }) => file },
  {
    header: 'Ran',
    align: 'right',
    cell: (file) => `${formatNumber(file.ranFunctions)} of ${formatNumber(file.totalFunctions)}`,
    sortBy: ({ totalFunctions }) => totalFunctions,
  },
  {
    header: 'Changed, never ran',
    align: 'right',
    cell: ({ changedNotRunCount = 0 }) => formatNumber(changedNotRunCount),
    sortBy: ({ changedNotRunCount }) => changedNotRunCount,
  },
  {
    header: 'Share',
    align: 'right',
    cell: (file) => (
      <span className="coverage-note parity-share">
        <Meter value={shareOf(file)} label={`Share that ran in ${file.file}`} />
        {formatShareRan(file)}
      </span>
    ),
    sortBy: shareOf,
  },
];

const FUNCTION_COLUMNS: readonly Column<Issue>[] = [
  { header: 'Function', cell: ({ message }) => <code>{message}</code> },
  {
    header: 'Place',
    cell: ({ file, line, column }) => file && <CodeLink file={file} line={line} column={column} />,
  },
];

export function CoverageDetail({
  coverage,
}: {
  readonly coverage: Coverage | undefined;
}): ReactNode {
  if (!coverage) return <p className="table-empty">Coverage was not measured in this run.</p>;
  const { files, changedNotRun, changedNotRunCount } = coverage;
  const shown =
    changedNotRun.length < changedNotRunCount ? `, the first ${changedNotRun.length} listed` : '';
  return (
    <div className="columns padded">
      <Card title="Functions that the scenarios ran" flush>
        <Table
          label="Coverage by file"
          rows={files.filter(({ totalFunctions }) => totalFunctions > 0)}
          columns={FILE_COLUMNS}
          rowKey={({ file }) => file}
        />
      </Card>
      <Card title={`Changed, but never ran (${formatNumber(changedNotRunCount)}${shown})`} flush>
        <Table
          label="Changed functions that never ran"
          rows={changedNotRun}
          columns={FUNCTION_COLUMNS}
          rowKey={(_issue, index) => String(index)}
          empty="No function that changed was left out."
        />
      </Card>
    </div>
  );
}
