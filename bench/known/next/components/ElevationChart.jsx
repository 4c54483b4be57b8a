export default function ElevationChart({ profile, width = 240, height = 60 }) {
  const highest = Math.max(...profile);
  const points = profile.map(
    (metres, index) =>
      `${(index * width) / (profile.length - 1)},${height - (metres / highest) * height}`,
  );
  return (
    <svg width={width} height={height} role="img" aria-label={`Highest point ${highest} m`}>
      <polyline points={points.join(' ')} fill="none" stroke="#166534" />
    </svg>
  );
}
