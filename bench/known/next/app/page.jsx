import { TrailBrowser } from '@/components/TrailBrowser';

export default function HomePage() {
  return (
    <>
      <h1>Trails near the valley</h1>
      <TrailBrowser />
    </>
  );
}
