'use client';

import { useState } from 'react';
import { useJson } from '@/lib/useJson';
import { TrailCard } from './TrailCard';

export function TrailBrowser() {
  const [isWinter, setIsWinter] = useState(false);
  const { data: trails, error } = useJson(`/data/${isWinter ? 'winter' : 'trails'}.json`);
  return (
    <section className="trail-browser">
      <label>
        <input
          type="checkbox"
          checked={isWinter}
          onChange={({ target }) => setIsWinter(target.checked)}
        />{' '}
        Winter routes
      </label>
      {error && <p role="alert">No trails to show: {error.message}</p>}
      {trails?.map((trail) => (
        <TrailCard key={trail.slug} {...trail} />
      ))}
    </section>
  );
}
