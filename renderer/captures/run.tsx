import type { ReactNode } from 'react';
import type { CheckResult } from '../../engine/protocol/report.ts';
import type { CaptureRun } from '../../engine/protocol/spector.ts';
import { Notice, Tabs } from '../ui/index.ts';
import { About } from './about.tsx';
import { Draws } from './draws.tsx';
import { Buffers, Shaders, Textures } from './resources.tsx';
import { type RunTab, useCapturesView } from './store.ts';

export function Run({
  run,
  checks,
}: {
  readonly run: CaptureRun;
  readonly checks: readonly CheckResult[];
}): ReactNode {
  const tab = useCapturesView((view) => view.tab);
  const { capture } = run;
  const fault = checks.find(({ verdict }) => verdict === 'red')?.issues[0];
  const remarks = [...capture.gaps, ...capture.notes];
  return (
    <>
      {fault && (
        <Notice tone="red" title="This capture cannot be trusted.">
          {fault.message}
        </Notice>
      )}
      {remarks.length > 0 && (
        <Notice tone={capture.gaps.length > 0 ? 'yellow' : 'neutral'}>{remarks.join(' ')}</Notice>
      )}
      <Tabs<RunTab>
        label="Parts of the capture"
        value={tab}
        onChange={(chosen) => useCapturesView.setState({ tab: chosen })}
        options={[
          { value: 'draws', label: 'Draws', count: capture.draws.length },
          { value: 'shaders', label: 'Shaders', count: capture.shaders.length },
          { value: 'textures', label: 'Textures', count: capture.textures.length },
          { value: 'buffers', label: 'Buffers', count: capture.buffers.length },
          { value: 'about', label: 'About' },
        ]}
      />
      {tab === 'draws' && <Draws capture={capture} />}
      {tab === 'shaders' && <Shaders capture={capture} />}
      {tab === 'textures' && <Textures capture={capture} />}
      {tab === 'buffers' && <Buffers run={run} />}
      {tab === 'about' && <About run={run} checks={checks} />}
    </>
  );
}
