import './merges.css';
import { GitMerge } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  defineView,
  navigate,
  pickPaths,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import { Loaded } from '../ui/index.ts';
import { Inbox, planReturns } from './inbox.tsx';
import { Review } from './review.tsx';

function Plan({ planId }: { readonly planId: string }): ReactNode {
  const query = useQuery('merge.review', { workspace: useWorkspace(), planId });
  return <Loaded query={query}>{(review) => <Review review={review} />}</Loaded>;
}

function Merges(): ReactNode {
  const { plan } = useParams();
  return plan ? <Plan key={plan} planId={plan} /> : <Inbox />;
}

async function chooseReturns(workspace: string): Promise<void> {
  navigate('merges');
  await planReturns(
    workspace,
    await pickPaths({ kind: 'file', multiple: true, extensions: ['zip'], title: 'Returned zips' }),
  );
}

export default defineView({
  id: 'merges',
  title: 'Merges',
  icon: GitMerge,
  order: 70,
  component: Merges,
  commands: [{ title: 'Review returned zips…', run: chooseReturns }],
});
