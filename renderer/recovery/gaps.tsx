import { type ReactNode, useState } from 'react';
import {
  RECOVERED_FOLDER,
  type RecoveryPlan,
  type RiskKind,
  type SavedRecovery,
} from '../../engine/protocol/recover.ts';
import { Card, CodeLink, type Column, PageBody, Segmented, Table, Toolbar } from '../ui/index.ts';

const RISKS: Record<RiskKind, string> = {
  commonjs: 'Uses require or module.exports',
  'dynamic-code': 'Uses eval, Function or with',
  'dynamic-import': 'Imports a computed path',
  'prototype-assignment': 'Assigns to a prototype',
  'global-assignment': 'Assigns to a global',
  'arguments-object': 'Uses the arguments object',
  'undeclared-class-field': 'Sets a class field that it does not declare',
  'jsx-in-js': 'Has JSX in a .js file',
  unparsed: 'Is not standard JavaScript or TypeScript',
};

const KINDS = {
  imports: { label: 'Missing imports', empty: 'Every local import leads to a recovered file.' },
  assets: { label: 'Missing assets', empty: 'The donor has every asset that is referred to.' },
  risks: { label: 'TypeScript risks', empty: 'Nothing stands in the way of a move to TypeScript.' },
};

type Kind = keyof typeof KINDS;

interface Gap {
  readonly file: string;
  readonly line?: number;
  readonly detail: ReactNode;
}

const COLUMNS: Column<Gap>[] = [
  {
    header: 'File',
    sortBy: ({ file }) => file,
    cell: ({ file, line }) =>
      line === undefined ? (
        <span className="mono">{file}</span>
      ) : (
        <CodeLink file={`${RECOVERED_FOLDER}/${file}`} line={line}>{`${file}:${line}`}</CodeLink>
      ),
  },
  { header: 'Finding', cell: ({ detail }) => detail },
];

function gapsOf({ missingImports, missingAssets, riskMarkers }: RecoveryPlan): Record<Kind, Gap[]> {
  return {
    imports: missingImports.map(({ importer, line, specifier, typeOnly }) => ({
      file: importer,
      line,
      detail: (
        <>
          <span className="mono">{specifier}</span>{' '}
          {typeOnly && <span className="muted">(types only)</span>}
        </>
      ),
    })),
    assets: missingAssets.map(({ referencedBy, reference }) => ({
      file: referencedBy,
      detail: <span className="mono">{reference}</span>,
    })),
    risks: riskMarkers.map(({ file, line, kind, count }) => ({
      file,
      line,
      detail: `${RISKS[kind]}${count > 1 ? ` (${count} times)` : ''}`,
    })),
  };
}

export function Gaps({ plan }: SavedRecovery): ReactNode {
  const gaps = gapsOf(plan);
  const kinds = Object.keys(KINDS) as Kind[];
  const [kind, setKind] = useState(kinds.find((name) => gaps[name].length > 0) ?? 'imports');
  return (
    <>
      <Toolbar>
        <Segmented
          label="Kind of gap"
          value={kind}
          onChange={setKind}
          options={kinds.map((value) => ({
            value,
            label: KINDS[value].label,
            count: gaps[value].length,
          }))}
        />
        {kind === 'imports' && gaps.imports.length > 0 && (
          <span className="muted small truncate">
            Bundlers leave out files that hold only types or re-exports.
          </span>
        )}
      </Toolbar>
      <PageBody>
        <Card flush>
          <Table
            key={kind}
            {...KINDS[kind]}
            rows={gaps[kind]}
            columns={COLUMNS}
            rowKey={(_gap, index) => String(index)}
          />
        </Card>
      </PageBody>
    </>
  );
}
