import type { ScenarioSummary } from '../../engine/protocol/parity.ts';
import type { Mask } from '../../engine/protocol/scenario.ts';
import { formatCount } from '../ui/format.ts';

export type Allowances = Pick<ScenarioSummary, 'masks' | 'tolerance'>;

export function describeMask(mask: Mask): string {
  return typeof mask === 'string' ? mask : `${mask[2]}×${mask[3]} at (${mask[0]}, ${mask[1]})`;
}

export function describeTolerance({ tolerance: { pixels, colour } }: Allowances): string {
  const parts = [
    pixels > 0 && `${formatCount(pixels, 'pixel')} may differ`,
    colour > 0 && `colours may move by ${colour} of 255`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** What a scenario lets pass, in words. Empty when it compares exactly. */
export function describeAllowances(scenario: Allowances): string {
  const masks = scenario.masks.length > 0 && `masks ${scenario.masks.map(describeMask).join(', ')}`;
  return [masks, describeTolerance(scenario)].filter(Boolean).join('; ');
}
