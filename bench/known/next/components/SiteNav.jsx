'use client';

import Link from 'next/link';
import peak from '@/assets/peak.svg';
import { useUnits } from '@/lib/units';

export function SiteNav() {
  const { isMetric, toggle } = useUnits();
  return (
    <nav>
      <img src={peak.src} alt="Trailhead" width={32} height={32} />
      <Link href="/">Trails</Link>
      <Link href="/permit">Permit</Link>
      <button onClick={toggle}>Show {isMetric ? 'miles' : 'kilometres'}</button>
    </nav>
  );
}
