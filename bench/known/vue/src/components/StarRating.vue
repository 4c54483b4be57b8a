<script setup>
const rating = defineModel({ type: Number, default: 0 });
</script>

<template>
  <span class="star-rating">
    <button v-for="star in 5" :key="star" :aria-label="`${star} stars`" @click="rating = star">
      {{ star <= rating ? '★' : '☆' }}
    </button>
  </span>
</template>

<style scoped lang="scss">
@use '../styles/tokens' as *;

.star-rating button {
  border: 0;
  background: none;
  color: $accent;
}
</style>
