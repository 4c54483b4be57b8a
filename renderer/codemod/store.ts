import { create } from 'zustand';
import { NAMING_BUDGET } from '../../engine/protocol/operations/agents.ts';

interface CodemodForm {
  readonly from: string;
  /** The name that was last searched for. */
  readonly searched: string;
  readonly to: string;
  readonly aliases: boolean;
  readonly model: string;
  readonly baseUrl: string;
  readonly budget: string;
  /** The key of the chosen binding. Without one, the first is meant. */
  readonly chosen?: string;
  /** The ledger entry of the change that was last undone from here. */
  readonly undone?: string | null;
}

/** Outlives the view, so that a look at the code or the ledger does not lose the form. */
export const useForm = create<CodemodForm>(() => ({
  from: '',
  searched: '',
  to: '',
  aliases: false,
  model: '',
  baseUrl: '',
  budget: String(NAMING_BUDGET),
}));
