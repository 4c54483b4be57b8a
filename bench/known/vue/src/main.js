import { createApp } from 'vue';
import App from './App.vue';
import { router } from './router.js';
import './styles/main.scss';

createApp(App).use(router).mount('#app');
