import { createRouter, createWebHashHistory } from 'vue-router';
import AddBookView from './views/AddBookView.vue';
import ShelfView from './views/ShelfView.vue';

export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    { path: '/', name: 'shelf', component: ShelfView },
    { path: '/add', name: 'add', component: AddBookView },
    { path: '/stats', name: 'stats', component: () => import('./views/StatsView.vue') },
  ],
});
