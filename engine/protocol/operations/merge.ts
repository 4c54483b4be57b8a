export const mergeOperations = {};
