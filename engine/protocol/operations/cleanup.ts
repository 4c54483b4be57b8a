export const cleanupOperations = {};
