<script>
  import { formatMoney } from '../lib/money.js';
  import { planTransfers } from '../lib/settle.js';

  let { balances } = $props();
  const transfers = $derived(planTransfers(balances));
</script>

<ol class="settlement">
  {#each transfers as transfer (transfer.from + transfer.to)}
    <li>{transfer.from} pays {transfer.to} {formatMoney(transfer.amount)}</li>
  {/each}
</ol>

<style>
  .settlement {
    padding: 1rem 2rem;
    background: #f0fdf4;
  }
</style>
