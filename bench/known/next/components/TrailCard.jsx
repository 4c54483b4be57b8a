import clsx from 'clsx';
import dynamic from 'next/dynamic';
import { useState } from 'react';
import { gradeOf, totalAscent } from '@/lib/effort';
import { useUnits } from '@/lib/units';
import styles from './TrailCard.module.css';

const ElevationChart = dynamic(() => import('./ElevationChart'), { ssr: false });

export function TrailCard({ name, warning, ...route }) {
  const { formatDistance } = useUnits();
  const [showsChart, setShowsChart] = useState(false);
  const grade = gradeOf(route);
  return (
    <article className={clsx(styles.card, { [styles.hard]: grade === 'hard' })}>
      <h2>{name}</h2>
      <p>
        {formatDistance(route.km)}, {totalAscent(route.profile)} m up, {grade}
      </p>
      <p>{warning ?? 'No warnings'}</p>
      <button onClick={() => setShowsChart((shown) => !shown)}>Elevation</button>
      {showsChart && <ElevationChart profile={route.profile} />}
    </article>
  );
}
