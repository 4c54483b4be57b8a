export const vendorOperations = {};
