import { create } from 'zustand';
import type { ByteFormat } from './bytes.ts';

export type RunTab = 'draws' | 'passes' | 'errors' | 'shaders' | 'textures' | 'buffers' | 'about';
export type DrawTab = 'uniforms' | 'images' | 'state' | 'inputs' | 'stack' | `shader ${number}`;

interface CapturesView {
  readonly formOpen: boolean;
  readonly tab: RunTab;
  readonly drawTab: DrawTab;
  readonly byteFormat: ByteFormat;
}

export const useCapturesView = create<CapturesView>(() => ({
  formOpen: false,
  tab: 'draws',
  drawTab: 'uniforms',
  byteFormat: 'hex',
}));
