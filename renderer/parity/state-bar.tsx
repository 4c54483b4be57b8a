import { Maximize2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ParityState, ScenarioSummary } from '../../engine/protocol/parity.ts';
import {
  IconButton,
  Segmented,
  Toolbar,
  VerdictIcon,
  formatCount,
  formatNumber,
} from '../ui/index.ts';
import { describeAllowances } from './allowances.ts';
import { useParityView } from './store.ts';

interface StateBarProps {
  readonly state: ParityState;
  readonly scenario: ScenarioSummary | undefined;
  onEnlarge?(): void;
}

const MODES = [
  { value: 'sides', label: 'Side by side' },
  { value: 'slider', label: 'Slider' },
  { value: 'difference', label: 'Difference' },
] as const;

function describePixels({ pixels, pictures }: ParityState): string {
  if (!pictures.candidate) return 'Not compared';
  return [
    `${formatNumber(pixels.different)} of ${formatCount(pixels.total, 'pixel')} differ`,
    pixels.unstable > 0 && `${formatNumber(pixels.unstable)} unstable`,
    pixels.masked > 0 && `${formatNumber(pixels.masked)} masked`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function StateBar({ state, scenario, onEnlarge }: StateBarProps): ReactNode {
  const { mode } = useParityView();
  return (
    <Toolbar className="parity-toolbar">
      <VerdictIcon verdict={state.verdict} />
      <strong className="truncate" aria-live="polite">
        {state.scenario} › {state.name}
      </strong>
      <span className="grow muted truncate">
        {describePixels(state)} ·{' '}
        {(scenario && describeAllowances(scenario)) || 'no masks, no tolerance'}
      </span>
      <Segmented
        label="Pictures"
        options={MODES}
        value={mode}
        onChange={(chosen) => useParityView.setState({ mode: chosen })}
      />
      {onEnlarge && (
        <IconButton icon={Maximize2} label="Enlarge the pictures" onClick={onEnlarge} />
      )}
    </Toolbar>
  );
}
