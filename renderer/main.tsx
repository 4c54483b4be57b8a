import './shell/no-eval.ts';
import './ui/styles/index.css';
import { createRoot } from 'react-dom/client';
import type { View } from './client/view.ts';
import { App } from './shell/app.tsx';

const modules = import.meta.glob<View>('./*/view.tsx', { eager: true, import: 'default' });
const views = Object.values(modules).sort((a, b) => a.order - b.order);

createRoot(document.getElementById('root') as HTMLElement).render(<App views={views} />);
