export const compatOperations = {};
