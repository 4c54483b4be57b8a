import { create } from 'zustand';

export type PictureMode = 'sides' | 'slider' | 'difference';
export type DetailTab = 'state' | 'coverage' | 'scenarios' | 'unanswered';

export const useParityView = create<{ mode: PictureMode; tab: DetailTab }>(() => ({
  mode: 'sides',
  tab: 'state',
}));
