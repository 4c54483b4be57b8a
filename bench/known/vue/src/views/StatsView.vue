<script>
import { useLibrary } from '../composables/useLibrary.js';

export default {
  name: 'StatsView',
  setup: () => useLibrary(),
  computed: {
    pagesRead() {
      return this.books.reduce((total, { read }) => total + read, 0);
    },
    averageRating() {
      const ratings = this.finished.map((book) => book.rating ?? 0);
      return ratings.length
        ? (ratings.reduce((total, rating) => total + rating) / ratings.length).toFixed(1)
        : 'none';
    },
  },
};
</script>

<template>
  <dl class="stats">
    <dt>Pages read</dt>
    <dd>{{ pagesRead }}</dd>
    <dt>Finished</dt>
    <dd>{{ finished.length }} of {{ books.length }}</dd>
    <dt>Average rating</dt>
    <dd>{{ averageRating }}</dd>
  </dl>
</template>

<style scoped lang="scss">
@use '../styles/tokens' as *;

.stats {
  @include panel;
  dd {
    font-size: 1.5rem;
  }
}
</style>
