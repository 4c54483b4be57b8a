export const equivOperations = {};
