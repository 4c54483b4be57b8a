import { SiteNav } from '@/components/SiteNav';
import { UnitsProvider } from '@/lib/units';
import './globals.css';

export const metadata = { title: 'Trailhead', icons: 'data:,' };

export default function RootLayout({ children }) {
  return (
    <html lang="en">
      <body>
        <UnitsProvider>
          <SiteNav />
          <main>{children}</main>
        </UnitsProvider>
      </body>
    </html>
  );
}
