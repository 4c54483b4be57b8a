import { Search, TextCursorInput } from 'lucide-react';
import type { FormEvent, ReactNode } from 'react';
import type { BindingSearch, FoundBinding } from '../../engine/protocol/operations/codemod.ts';
import { useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  Checkbox,
  CodeLink,
  type Column,
  CommandButton,
  EmptyState,
  JobStatus,
  Loaded,
  Notice,
  Table,
  TextField,
  formatCount,
  formatNumber,
  sentenceCase,
} from '../ui/index.ts';
import { Outcome } from './outcome.tsx';
import { useForm } from './store.ts';

const keyOf = ({ file, offset }: FoundBinding): string => `${file}:${offset}`;

const COLUMNS: readonly Column<FoundBinding>[] = [
  {
    header: 'Declared at',
    cell: ({ file, line, column }) => <CodeLink {...{ file, line, column }} />,
  },
  {
    header: 'Kind',
    cell: ({ kind, isTopLevel }) => (
      <span className="nowrap">{isTopLevel ? `top-level ${kind}` : kind}</span>
    ),
  },
  { header: 'Uses', align: 'right', cell: ({ uses }) => formatNumber(uses) },
  {
    header: 'Code',
    width: '50%',
    cell: ({ excerpt }) => <div className="codemod-excerpt mono muted truncate">{excerpt}</div>,
  },
];

export function RenamePanel(): ReactNode {
  const workspace = useWorkspace();
  const { from, searched } = useForm();
  const input = searched ? { workspace, name: searched } : null;
  const search = useQuery('codemod.findBindings', input, { refresh: 'candidate' });
  const job = useJob('rename', 'Rename');
  const find = (event: FormEvent): void => {
    event.preventDefault();
    useForm.setState({ searched: from.trim(), chosen: undefined });
  };
  return (
    <>
      <form className="codemod-form" onSubmit={find}>
        <TextField
          label="Current name"
          className="mono"
          value={from}
          onChange={(value) => useForm.setState({ from: value })}
        />
        <Button type="submit" icon={Search} disabled={!from.trim()}>
          Find
        </Button>
      </form>
      {searched && <Loaded query={search}>{(found) => <Matches found={found} />}</Loaded>}
      {!searched && !job.record && (
        <EmptyState icon={TextCursorInput} title="Find a name to change">
          A variable, function, class or parameter is renamed in every module that uses it.
        </EmptyState>
      )}
      <JobStatus job={job} />
      {job.result?.skipped.map(({ file, offset, name, reason }) => (
        <Notice
          key={`${file}:${offset}`}
          tone="yellow"
          title={`${name} keeps its name in ${file}.`}
        >
          {sentenceCase(reason)}.
        </Notice>
      ))}
      {job.result?.notes.map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      {job.result && <Outcome result={job.result} />}
    </>
  );
}

function Matches({ found: { bindings, total } }: { readonly found: BindingSearch }): ReactNode {
  const workspace = useWorkspace();
  const { searched, to, aliases, chosen } = useForm();
  const job = useJob('rename', 'Rename');
  const binding = bindings.find((one) => keyOf(one) === chosen) ?? bindings[0];
  if (!binding) return <EmptyState icon={Search} title={`No binding is named ${searched}`} />;
  const input = {
    workspace,
    from: searched,
    to: to.trim(),
    file: binding.file,
    offset: binding.offset,
    aliases,
  };
  const isIdle = !job.running && input.to !== '';
  const preview = (event: FormEvent): void => {
    event.preventDefault();
    if (isIdle) void job.run({ ...input, dryRun: true }, { title: 'Preview rename' });
  };
  const apply = async (): Promise<void> => {
    if ((await job.run(input))?.outcome === 'kept')
      useForm.setState({ from: '', searched: '', to: '' });
  };
  const shown = total > bindings.length ? `, the first ${bindings.length} shown` : '';
  return (
    <>
      <Card title={`${formatCount(total, 'binding')} named ${searched}${shown}`} flush>
        <div className="codemod-list">
          <Table
            label="Bindings"
            rows={bindings}
            columns={COLUMNS}
            rowKey={keyOf}
            selectedKey={keyOf(binding)}
            onSelect={(row) => useForm.setState({ chosen: keyOf(row) })}
          />
        </div>
      </Card>
      <form className="codemod-form" onSubmit={preview}>
        <TextField
          label="New name"
          className="mono"
          value={to}
          onChange={(value) => useForm.setState({ to: value })}
        />
        <Button type="submit" disabled={!isIdle}>
          Preview
        </Button>
        <Button variant="primary" disabled={!isIdle} onClick={() => void apply()}>
          Rename
        </Button>
        <div className="row">
          <CommandButton name="rename" input={input} />
          <Checkbox
            label="Import and export aliases too"
            checked={aliases}
            onChange={(value) => useForm.setState({ aliases: value })}
          />
        </div>
      </form>
    </>
  );
}
