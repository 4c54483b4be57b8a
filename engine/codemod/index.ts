export { type ComposeResult, type Patch, composePatches } from './compose-patches.ts';
