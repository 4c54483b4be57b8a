export const codemodOperations = {};
