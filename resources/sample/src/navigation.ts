export function waveHeight(x: number, z: number, time: number, swell: number): number {
  const long = Math.sin(x * 0.45 + time * 1.1);
  const cross = Math.sin(z * 0.6 - time * 0.8 + x * 0.2);
  return (long + cross * 0.7) * swell * 0.045;
}

export function formatBearing(radians: number): string {
  const degrees = (Math.round((radians * 180) / Math.PI) + 360) % 360;
  return `${String(degrees).padStart(3, '0')}°`;
}

export function describeSea(swell: number): string {
  if (swell < 2) return 'Calm';
  if (swell < 5) return 'Slight';
  return swell < 8 ? 'Moderate' : 'Rough';
}

export function formatDistance(metres: number): string {
  return `${(metres * 2.5).toFixed(0)} m`;
}
