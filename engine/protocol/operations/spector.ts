export const spectorOperations = {};
