<script>
  import { formatMoney, sumOf } from '../lib/money.js';
  import { trip } from '../lib/trip.svelte.js';

  const total = $derived(sumOf(trip.expenses).value);
</script>

<ul class="expense-list">
  {#each trip.expenses as { id, label, amount, paidBy } (id)}
    <li>{label}: {formatMoney(amount)}, paid by {paidBy} <button onclick={() => trip.remove(id)}>Remove</button></li>
  {:else}
    <li>Nothing spent yet.</li>
  {/each}
</ul>
<p>Total {formatMoney(total)}</p>
