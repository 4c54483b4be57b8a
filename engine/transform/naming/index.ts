export { planEvidenceNames } from './evidence-names.ts';
export type { NamingCounts, NamingOptions, NamingPlan } from './plan.ts';
export { planSourceMapNames } from './source-map-names.ts';
