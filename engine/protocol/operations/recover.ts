export const recoverOperations = {};
