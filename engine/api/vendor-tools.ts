export * from '../codemod/index.ts';
export * from '../cleanup/index.ts';
export * from '../merge/index.ts';

export * from '../vendor/index.ts';
