<script setup>
import dayjs from 'dayjs';
import { computed } from 'vue';
import StarRating from './StarRating.vue';

const props = defineProps({ book: { type: Object, required: true } });
const emit = defineEmits(['read', 'rate']);

const percent = computed(() => Math.round((props.book.read / props.book.pages) * 100));
const since = computed(() => props.book.started && dayjs(props.book.started).format('D MMMM YYYY'));
</script>

<template>
  <li class="book-row" :class="{ done: percent === 100 }">
    <strong>{{ book.title }}</strong>
    <small v-if="since">since {{ since }}</small>
    <progress :value="percent" max="100" />
    <StarRating
      v-if="percent === 100"
      :model-value="book.rating"
      @update:model-value="emit('rate', $event)"
    />
    <button v-else @click="emit('read', 50)">Read 50 pages</button>
  </li>
</template>

<style scoped lang="scss">
@use '../styles/tokens' as *;

.book-row {
  @include panel;
  display: grid;
  gap: $space;
  margin-bottom: $space;
  &.done {
    opacity: 0.75;
  }
}
</style>
