export * from '../codemod/index.ts';
