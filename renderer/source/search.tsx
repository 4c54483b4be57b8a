import { type ReactNode, useEffect, useState } from 'react';
import type { SourceHit, SourceSearch } from '../../engine/protocol/source.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import {
  Checkbox,
  SearchField,
  VirtualList,
  baseName,
  formatCount,
  formatNumber,
} from '../ui/index.ts';
import { goTo, useSource } from './store.ts';

const MAX_HITS = 2000;
const TYPING_PAUSE_MS = 250;
const SHOWN_BEFORE = 14;
const OPTIONS = { matchCase: 'Case', wholeWord: 'Word', regex: 'Regex' } as const;

function keyOf({ file, line, column }: SourceHit): string {
  return `${file}:${line}:${column}`;
}

function Hit({ hit }: { readonly hit: SourceHit }): ReactNode {
  const { file, line, length, excerpt, excerptAt } = hit;
  const start = Math.max(0, excerptAt - SHOWN_BEFORE);
  return (
    <span className="source-hit" title={keyOf(hit)}>
      <span className="mono truncate">
        {start > 0 && '…'}
        {excerpt.slice(start, excerptAt)}
        <mark>{excerpt.slice(excerptAt, excerptAt + length)}</mark>
        {excerpt.slice(excerptAt + length)}
      </span>
      <span className="small muted truncate">{`${baseName(file)}:${line}`}</span>
    </span>
  );
}

function Hits({
  found,
  title,
}: {
  readonly found: SourceSearch;
  readonly title: string;
}): ReactNode {
  const [selected, setSelected] = useState<string>();
  const { hits, total } = found;
  return (
    <>
      <p className="source-count small muted" role="status">
        {title}
        {hits.length < total && `, of which the first ${formatNumber(hits.length)} are listed`}
      </p>
      <VirtualList
        label="Results"
        items={hits}
        rowHeight={42}
        itemKey={keyOf}
        selectedKey={selected}
        onSelect={(hit) => {
          setSelected(keyOf(hit));
          goTo(hit, true);
        }}
        onActivate={(hit) => goTo(hit)}
      >
        {(hit) => <Hit hit={hit} />}
      </VirtualList>
    </>
  );
}

/** The hits of a search, or the uses of a name. */
export function Search(): ReactNode {
  const { query: typed, references } = useSource();
  const [query, setQuery] = useState(typed);
  const [options, setOptions] = useState({ matchCase: false, wholeWord: false, regex: false });
  useEffect(() => {
    const timer = setTimeout(() => setQuery(typed), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const input = { workspace: useWorkspace(), query, ...options, limit: MAX_HITS };
  const { data, error } = useQuery('source.search', query && !references ? input : null, {
    refresh: 'candidate',
    keepPrevious: true,
  });
  return (
    <>
      <div className="source-filter">
        <SearchField
          label="Search the project"
          value={typed}
          onChange={(value) => useSource.setState({ query: value, references: undefined })}
        />
        <div className="row wrap small">
          {(Object.keys(OPTIONS) as (keyof typeof OPTIONS)[]).map((name) => (
            <Checkbox
              key={name}
              label={OPTIONS[name]}
              checked={options[name]}
              onChange={(isOn) => setOptions({ ...options, [name]: isOn })}
            />
          ))}
        </div>
      </div>
      {error && (
        <p className="source-count small" role="alert">
          {error.message}
        </p>
      )}
      {references && (
        <Hits
          found={references}
          title={`${formatCount(references.total, 'reference')} to ${references.binding?.name ?? 'it'}`}
        />
      )}
      {data && <Hits found={data} title={formatCount(data.total, 'result')} />}
    </>
  );
}
