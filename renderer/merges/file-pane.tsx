import { Binary } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type {
  Conflict,
  Difference,
  FileVersions,
  PlannedFile,
} from '../../engine/protocol/merge.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import {
  Badge,
  Checkbox,
  CodeViewer,
  DiffViewer,
  EmptyState,
  LinkButton,
  Loaded,
  Notice,
  Spacer,
  Toolbar,
  formatBytes,
  formatCount,
  sentenceCase,
} from '../ui/index.ts';
import { type Choices, needsApproval } from './store.ts';

/** The engine marks code in its messages with backticks. */
function WithCode({ text }: { readonly text: string }): ReactNode {
  return text
    .split('`')
    .map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part));
}

function ConflictCard({
  conflict,
  sources,
}: {
  readonly conflict: Conflict;
  readonly sources: readonly string[];
}): ReactNode {
  const { message, line, base, ours, theirs } = conflict;
  const sides = {
    'As packed': base,
    'Workspace and earlier returns': ours,
    [sources.at(-1) ?? 'Returned']: theirs,
  };
  return (
    <Notice tone="red" title={line ? `Conflict at line ${line}.` : 'Conflict.'}>
      <WithCode text={message} />
      {base !== undefined && (
        <div className="merges-sides">
          {Object.entries(sides).map(([label, text]) => (
            <div key={label}>
              <div className="small truncate">{label}</div>
              <pre>{text}</pre>
            </div>
          ))}
        </div>
      )}
    </Notice>
  );
}

interface FindingsProps {
  readonly file: PlannedFile;
  readonly place: Difference | undefined;
  onPlace(place: Difference | undefined): void;
}

function Findings({ file, place, onPlace }: FindingsProps): ReactNode {
  const { conflicts, flags, sources, action } = file;
  const differences = action === 'replaced' && conflicts.length === 0 ? file.differences : [];
  if (conflicts.length + flags.length + differences.length === 0) return null;
  return (
    <div
      className="merges-findings"
      role="region"
      aria-label="What to read in this file"
      tabIndex={0}
    >
      {conflicts.map((conflict, index) => (
        <ConflictCard key={index} conflict={conflict} sources={sources} />
      ))}
      {flags.map(({ kind, message }) => (
        <Notice key={kind} tone={kind === 'no-base' ? 'neutral' : 'yellow'}>
          {message}
        </Notice>
      ))}
      {differences.map((difference, index) => {
        const { line, column, message } = difference;
        const isShown = line !== undefined && line === place?.line && column === place.column;
        return (
          <div key={index} className="merges-difference">
            <span className="grow">
              <WithCode text={message} />
            </span>
            {line !== undefined && (
              <LinkButton
                className="nowrap"
                onClick={() => onPlace(isShown ? undefined : difference)}
              >
                {isShown ? 'Back to the diff' : `Line ${line}:${column}`}
              </LinkButton>
            )}
          </div>
        );
      })}
    </div>
  );
}

function Content(props: {
  readonly file: PlannedFile;
  readonly versions: FileVersions;
  readonly place?: Difference;
}): ReactNode {
  const { path, action } = props.file;
  const { before, after, isBinary, beforeBytes, afterBytes } = props.versions;
  if (isBinary) {
    return (
      <EmptyState icon={Binary} title="This is a binary file">
        {formatBytes(beforeBytes)} before, {formatBytes(afterBytes)} after.
      </EmptyState>
    );
  }
  if (props.place)
    return (
      <CodeViewer text={after} path={path} line={props.place.line} column={props.place.column} />
    );
  if (action !== 'replaced')
    return <CodeViewer text={action === 'added' ? after : before} path={path} />;
  return (
    <DiffViewer
      changes={props.versions.changes}
      before={before}
      after={after}
      path={path}
      beforeLabel="Workspace"
      afterLabel="Returned"
    />
  );
}

interface FilePaneProps {
  readonly planId: string;
  readonly file: PlannedFile;
  readonly choices: Choices;
  readonly isLocked: boolean;
  onToggle(list: keyof Choices): void;
}

export function FilePane({ planId, file, choices, isLocked, onToggle }: FilePaneProps): ReactNode {
  const { path, action, label, renamedBindings } = file;
  const [place, setPlace] = useState<Difference>();
  const versions = useQuery(
    'merge.file',
    { workspace: useWorkspace(), planId, path },
    { refresh: 'never' },
  );
  const facts = [
    sentenceCase(action),
    renamedBindings > 0 && `${formatCount(renamedBindings, 'name')} changed`,
  ];
  return (
    <>
      <Toolbar>
        <strong className="mono truncate" title={`From ${file.sources.join(', ')}`}>
          {path}
        </strong>
        <Badge tone={label === 'logic changed' ? 'yellow' : 'neutral'}>{label}</Badge>
        <span className="muted small truncate">{facts.filter(Boolean).join(', ')}</span>
        <Spacer />
        {needsApproval(file) && (
          <Checkbox
            label="Approve to run"
            checked={choices.approvedConfig.includes(path)}
            disabled={isLocked}
            onChange={() => onToggle('approvedConfig')}
          />
        )}
        <Checkbox
          label="Include"
          checked={!choices.excluded.includes(path)}
          disabled={isLocked}
          onChange={() => onToggle('excluded')}
        />
      </Toolbar>
      <Findings file={file} place={place} onPlace={setPlace} />
      <Loaded query={versions}>
        {(data) => <Content file={file} versions={data} place={place} />}
      </Loaded>
    </>
  );
}
