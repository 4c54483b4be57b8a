export const verifyOperations = {};
