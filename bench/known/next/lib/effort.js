export function totalAscent(profile) {
  return profile
    .slice(1)
    .reduce((sum, height, index) => sum + Math.max(0, height - profile[index]), 0);
}

export function gradeOf({ km, profile }) {
  const hours = km / 5 + totalAscent(profile) / 600;
  if (hours < 2) return 'easy';
  return hours < 3.5 ? 'moderate' : 'hard';
}
