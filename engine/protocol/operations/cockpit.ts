export const cockpitOperations = {};
