'use client';

import { createContext, useContext, useMemo, useState } from 'react';

const KM_PER_MILE = 1.609;
const UnitsContext = createContext(null);

export function UnitsProvider({ children }) {
  const [isMetric, setIsMetric] = useState(true);
  const units = useMemo(
    () => ({
      isMetric,
      toggle: () => setIsMetric(!isMetric),
      formatDistance: (km) => (isMetric ? `${km} km` : `${(km / KM_PER_MILE).toFixed(1)} mi`),
    }),
    [isMetric],
  );
  return <UnitsContext value={units}>{children}</UnitsContext>;
}

export function useUnits() {
  return useContext(UnitsContext);
}
