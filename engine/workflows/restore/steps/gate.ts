import type { Prover } from '../prover.ts';
import type { Step } from '../step.ts';

export const finalGate = (prover: Pick<Prover, 'proveIfChanged'>): Step => ({
  name: 'gate',
  phase: 'parity',
  isEssential: true,
  async run() {
    const { verdict, reason } = await prover.proveIfChanged();
    return { outcome: 'kept', summary: `The gate is ${verdict}`, reason };
  },
});
