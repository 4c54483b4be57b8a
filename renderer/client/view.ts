import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';

export interface ViewCommand {
  readonly title: string;
  run(workspace: string): unknown;
}

export interface View {
  /** The name of its folder. */
  readonly id: string;
  readonly title: string;
  readonly icon: LucideIcon;
  /** Its place in the sidebar: below 20 at the top, then Prove, Recover from 40, History from 80. */
  readonly order: number;
  readonly component: ComponentType;
  /** Offered in the command palette. The view is shown before one runs. */
  readonly commands?: readonly ViewCommand[];
}

export function defineView(view: View): View {
  return view;
}
