import { WandSparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { defineView, navigate, setParams, useParams } from '../client/index.ts';
import { Page, PageBody, PageHeader, Segmented } from '../ui/index.ts';
import './codemod.css';
import { ModelNamesPanel } from './model-names.tsx';
import { RenamePanel } from './rename.tsx';
import { TreeShakePanel } from './tree-shake.tsx';

const TOOLS = [
  { value: 'rename', label: 'Rename', panel: RenamePanel },
  { value: 'model', label: 'Model names', panel: ModelNamesPanel },
  { value: 'tree-shake', label: 'Dead code', panel: TreeShakePanel },
] as const;

function Codemods(): ReactNode {
  const asked = useParams().tool;
  const { value: tool, panel: Panel } = TOOLS.find(({ value }) => value === asked) ?? TOOLS[0];
  return (
    <Page>
      <PageHeader
        title="Codemods"
        subtitle="Each change is tried on a copy, and kept only if the gate passes"
      >
        <Segmented
          label="Codemod"
          value={tool}
          options={TOOLS}
          onChange={(value) => setParams({ tool: value })}
        />
      </PageHeader>
      <PageBody>
        <Panel />
      </PageBody>
    </Page>
  );
}

export default defineView({
  id: 'codemod',
  title: 'Codemods',
  icon: WandSparkles,
  order: 55,
  component: Codemods,
  commands: [
    { title: 'Rename a binding', run: () => navigate('codemod', { tool: 'rename' }) },
    { title: 'Get names from a model', run: () => navigate('codemod', { tool: 'model' }) },
    { title: 'Remove dead code', run: () => navigate('codemod', { tool: 'tree-shake' }) },
  ],
});
