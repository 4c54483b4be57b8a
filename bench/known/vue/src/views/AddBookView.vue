<script setup>
import { computed, reactive, ref } from 'vue';
import { useRouter } from 'vue-router';
import { useLibrary } from '../composables/useLibrary.js';
import { isValidIsbn, normaliseIsbn } from '../utils/isbn.js';

const router = useRouter();
const { addBook } = useLibrary();
const draft = reactive({ title: '', isbn: '', pages: 100 });
const wasSubmitted = ref(false);

const problems = computed(() => {
  const found = [];
  if (!draft.title) found.push('The title is missing.');
  if (!isValidIsbn(draft.isbn)) found.push('The ISBN does not add up.');
  if (!(draft.pages > 0)) found.push('A book has at least one page.');
  return found;
});

async function submit() {
  wasSubmitted.value = true;
  if (problems.value.length > 0) return;
  addBook({ ...draft, isbn: normaliseIsbn(draft.isbn) });
  await router.push({ name: 'shelf' });
}
</script>

<template>
  <form @submit.prevent="submit">
    <p>
      <label>Title <input v-model.trim="draft.title" /></label>
    </p>
    <p>
      <label>ISBN <input v-model="draft.isbn" /></label>
    </p>
    <p>
      <label>Pages <input v-model.number="draft.pages" type="number" /></label>
    </p>
    <template v-if="wasSubmitted"
      ><p v-for="problem in problems" :key="problem" class="problem">{{ problem }}</p></template
    >
    <button>Put on the shelf</button>
  </form>
</template>
