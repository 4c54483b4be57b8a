export function normaliseIsbn(text) {
  return text.replace(/[\s-]/g, '');
}

export function isValidIsbn(text) {
  const digits = [...normaliseIsbn(text)].map(Number);
  const sum = digits.reduce((total, digit, index) => total + digit * (index % 2 ? 3 : 1), 0);
  return digits.length === 13 && sum % 10 === 0;
}
