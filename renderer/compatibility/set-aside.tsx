import type { ReactNode } from 'react';
import type { FeatureUse } from '../../engine/protocol/compat.ts';
import { Card, type Column, PageBody, Table, formatNumber } from '../ui/index.ts';
import { FeatureName, PlaceLink } from './parts.tsx';

const REASONS: Readonly<Record<string, string>> = {
  'feature-test': 'Tested for',
  'behind-feature-test': 'Behind a feature test',
  'try-catch': 'Tried, with a fallback',
  polyfill: 'Polyfilled',
  fallback: 'Has a fallback',
  'vendor-prefix': 'One of several spellings',
  'special-media': 'For print or forced colours',
  'ignored-if-unknown': 'Ignored where unknown',
  'own-method': 'The app has a method of this name',
  'name-only': 'Only the name matches',
  'needs-object': 'Needs an object that few browsers make',
  'tested-elsewhere': 'Its API is tested for elsewhere',
  indirect: 'Asked for through a helper',
  'one-engine': 'A keyword of one engine only',
};

function reasonOf({ evidence: [first] }: FeatureUse): string {
  return REASONS[String(first?.reason)] ?? '';
}

const COLUMNS: readonly Column<FeatureUse>[] = [
  {
    header: 'Feature',
    cell: (feature) => <FeatureName feature={feature} />,
    sortBy: ({ title }) => title,
  },
  { header: 'Why it does not count', cell: reasonOf, sortBy: reasonOf },
  { header: 'First use', cell: ({ evidence: [first] }) => first && <PlaceLink evidence={first} /> },
  {
    header: 'Uses',
    align: 'right',
    cell: ({ uses }) => formatNumber(uses),
    sortBy: ({ uses }) => uses,
  },
];

/** Features that the code names, but that do not raise a floor. */
export function SetAside(props: {
  readonly label: string;
  readonly features: readonly FeatureUse[];
  readonly children: ReactNode;
}): ReactNode {
  return (
    <PageBody>
      <p className="muted">{props.children}</p>
      <Card flush>
        <Table
          label={props.label}
          rows={props.features}
          columns={COLUMNS}
          rowKey={({ ref }) => ref}
          empty="There are none."
        />
      </Card>
    </PageBody>
  );
}
