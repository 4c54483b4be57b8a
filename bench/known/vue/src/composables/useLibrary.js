import { computed, ref } from 'vue';

const books = ref([]);
const error = ref('');
const finished = computed(() => books.value.filter(({ read, pages }) => read >= pages));

async function load(url) {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    books.value = await response.json();
    error.value = '';
  } catch (cause) {
    error.value = `The books could not be loaded (${cause.message}).`;
  }
}

function addBook(book) {
  books.value = [...books.value, { read: 0, ...book }];
}

export function useLibrary() {
  return { books, error, finished, load, addBook };
}
