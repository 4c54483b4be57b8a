import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery, useWorkspace } from '../client/index.ts';
import { Card, EmptyState, IssueList, Loaded, Notice, PageBody, formatCount } from '../ui/index.ts';

export function LedgerCheck(): ReactNode {
  const query = useQuery('verify.ledger', { workspace: useWorkspace() });
  return (
    <Loaded query={query}>
      {({ ok, issues }) =>
        ok ? (
          <EmptyState icon={CircleCheck} title="The ledger is whole">
            Every entry matches its hash and follows the one before it, and every stored file is
            there.
          </EmptyState>
        ) : (
          <PageBody narrow>
            <Notice tone="red" title="The ledger is damaged.">
              Restore <code>.lab/ledger/</code> from a copy before you rely on its history or on
              undo.
            </Notice>
            <Card title={formatCount(issues.length, 'issue')}>
              <IssueList issues={issues.map((message) => ({ message }))} />
            </Card>
          </PageBody>
        )
      }
    </Loaded>
  );
}
