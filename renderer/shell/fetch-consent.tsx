import type { ReactNode } from 'react';
import { Checkbox } from '../ui/index.ts';
import { useShell } from './store.ts';

/** A restore uses the network only with this, and it is off again at each start of the cockpit. */
export function FetchConsent(): ReactNode {
  return (
    <Checkbox
      label="Fetch the app’s libraries from my npm registry, to import them instead of bundled copies"
      checked={useShell(({ fetchVendors }) => fetchVendors)}
      onChange={(fetchVendors) => useShell.setState({ fetchVendors })}
    />
  );
}
