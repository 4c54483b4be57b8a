<script setup>
import { computed, ref } from 'vue';
import BookRow from '../components/BookRow.vue';
import { useLibrary } from '../composables/useLibrary.js';

const { books, finished } = useLibrary();
const hideFinished = ref(false);
const shown = computed(() =>
  books.value.filter((book) => !hideFinished.value || !finished.value.includes(book)),
);

function readPages(book, count) {
  book.read = Math.min(book.pages, book.read + count);
}
</script>

<template>
  <label><input v-model="hideFinished" type="checkbox" /> Hide finished books</label>
  <ul>
    <BookRow
      v-for="book in shown"
      :key="book.isbn"
      :book="book"
      @read="readPages(book, $event)"
      @rate="book.rating = $event"
    />
  </ul>
</template>
