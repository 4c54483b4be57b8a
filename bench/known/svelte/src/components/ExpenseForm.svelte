<script>
  import { trip } from '../lib/trip.svelte.js';

  let { onadd } = $props();
  let label = $state('');
  let amount = $state(null);
  let paidBy = $state('');
  let problem = $state('');

  function findProblem() {
    if (label.trim() === '') return 'Say what it was for.';
    if (!(amount > 0)) return 'The amount must be above zero.';
    return paidBy ? '' : 'Choose who paid.';
  }

  function submit(event) {
    event.preventDefault();
    problem = findProblem();
    if (problem) return;
    onadd?.({ label, amount, paidBy });
    label = '';
    amount = null;
  }
</script>

<form class="expense-form" onsubmit={submit}>
  <input aria-label="What for" bind:value={label} />
  <input aria-label="Amount" type="number" step="0.01" bind:value={amount} />
  <select aria-label="Paid by" bind:value={paidBy}>
    {#each trip.members as member (member)}<option>{member}</option>{/each}
  </select>
  <button>Add expense</button>
  {#if problem}<p class="problem">{problem}</p>{/if}
</form>
