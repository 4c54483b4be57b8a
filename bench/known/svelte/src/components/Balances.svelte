<script>
  import { formatMoney } from '../lib/money.js';

  let { balances } = $props();
</script>

<table class="balances">
  <tbody>
    {#each balances as { member, amount } (member)}
      <tr><th>{member}</th><td class:owes={amount < 0}>{formatMoney(amount)}</td></tr>
    {/each}
  </tbody>
</table>

<style>
  .owes {
    color: #b45309;
  }
</style>
