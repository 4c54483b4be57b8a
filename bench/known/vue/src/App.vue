<script setup>
import { onMounted } from 'vue';
import { useLibrary } from './composables/useLibrary.js';

const { load, error } = useLibrary();
onMounted(() => load('/data/books.json'));
</script>

<template>
  <h1><img src="./assets/books.svg" alt="" width="28" /> Shelf</h1>
  <nav>
    <RouterLink to="/">Books</RouterLink>
    <RouterLink to="/add">Add a book</RouterLink>
    <RouterLink to="/stats">Statistics</RouterLink>
    <button @click="load('/data/wishlist.json')">Import wish list</button>
  </nav>
  <p v-if="error" class="problem" role="alert">{{ error }}</p>
  <RouterView />
</template>
