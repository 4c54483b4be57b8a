import { ArrowDown, ArrowUp } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { Button } from './buttons.tsx';
import { classes, formatNumber } from './format.ts';
import { indexAfterKey } from './keyboard.ts';

export interface Column<Row> {
  readonly header: string;
  readonly hideHeader?: boolean;
  readonly align?: 'left' | 'right';
  readonly width?: number | string;
  cell(row: Row): ReactNode;
  /** Makes the column sortable. */
  sortBy?(row: Row): string | number;
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly Column<Row>[];
  readonly selectedKey?: string;
  readonly empty?: ReactNode;
  rowKey(row: Row, index: number): string;
  /** Called on a click, and on Enter or Space. */
  onSelect?(row: NoInfer<Row>): void;
}

interface Sort {
  readonly header: string;
  readonly descending: boolean;
}

const ROWS_PER_PAGE = 200;

function compare(a: string | number, b: string | number): number {
  return typeof a === 'number' && typeof b === 'number'
    ? a - b
    : String(a).localeCompare(String(b));
}

function onRowKey(event: KeyboardEvent<HTMLTableRowElement>): void {
  const row = event.currentTarget;
  if (event.target !== row) return;
  const rows = (row.parentElement as HTMLTableSectionElement).rows;
  const index = indexAfterKey(event.key, row.sectionRowIndex, rows.length);
  if (index !== undefined) rows[index]?.focus();
  else if (event.key === 'Enter' || event.key === ' ') row.click();
  else return;
  event.preventDefault();
}

function HeaderCell<Row>(props: {
  readonly column: Column<Row>;
  readonly sort: Sort | undefined;
  onSort(sort: Sort): void;
}): ReactNode {
  const { header, hideHeader, align, width, sortBy } = props.column;
  const sort = props.sort?.header === header ? props.sort : undefined;
  const descending = sort ? !sort.descending : align === 'right';
  return (
    <th
      style={{ width, textAlign: align }}
      aria-sort={sort && (sort.descending ? 'descending' : 'ascending')}
    >
      {sortBy ? (
        <button type="button" onClick={() => props.onSort({ header, descending })}>
          {header}
          {sort && (sort.descending ? <ArrowDown /> : <ArrowUp />)}
        </button>
      ) : (
        <span className={classes(hideHeader && 'visually-hidden')}>{header}</span>
      )}
    </th>
  );
}

export function Table<Row>(props: TableProps<Row>): ReactNode {
  const { label, rows, columns, selectedKey, rowKey, onSelect } = props;
  const [sort, setSort] = useState<Sort>();
  const [limit, setLimit] = useState(ROWS_PER_PAGE);
  const sortBy = columns.find(({ header }) => header === sort?.header)?.sortBy;
  const sorted = useMemo(() => {
    const sign = sort?.descending ? -1 : 1;
    return sortBy ? rows.toSorted((a, b) => sign * compare(sortBy(a), sortBy(b))) : rows;
  }, [rows, sort, sortBy]);

  if (rows.length === 0)
    return <div className="table-empty">{props.empty ?? 'Nothing to show.'}</div>;
  return (
    <>
      <table className={classes('table', onSelect && 'table-selectable')} aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <HeaderCell key={column.header} column={column} sort={sort} onSort={setSort} />
            ))}
          </tr>
        </thead>
        <tbody>
          {sorted.slice(0, limit).map((row, index) => (
            <tr
              key={rowKey(row, index)}
              aria-current={rowKey(row, index) === selectedKey || undefined}
              tabIndex={onSelect && (index === 0 ? 0 : -1)}
              onClick={onSelect && (() => onSelect(row))}
              onKeyDown={onSelect && onRowKey}
            >
              {columns.map(({ header, align, cell }) => (
                <td key={header} className={classes(align === 'right' && 'numeric')}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <div className="table-empty">
          <Button size="small" onClick={() => setLimit(limit * 2)}>
            Show more ({formatNumber(rows.length - limit)} left)
          </Button>
        </div>
      )}
    </>
  );
}
