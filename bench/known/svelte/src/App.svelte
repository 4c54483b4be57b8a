<script>
  import { onMount } from 'svelte';
  import coin from './assets/coin.svg';
  import Balances from './components/Balances.svelte';
  import ExpenseForm from './components/ExpenseForm.svelte';
  import ExpenseList from './components/ExpenseList.svelte';
  import Panel from './components/Panel.svelte';
  import { trip } from './lib/trip.svelte.js';

  let settlement = $state(null);

  onMount(() => { trip.load('/data/trip.json'); });
</script>

<h1><img src={coin} alt="" width="28" /> Even Split</h1>
{#if trip.error}
  <p class="problem" role="alert">{trip.error}</p>
{/if}
<Panel title="Expenses"><ExpenseList /><ExpenseForm onadd={(expense) => trip.add(expense)} /></Panel>
<Panel title="Balances"><Balances balances={trip.balances} /></Panel>
<button onclick={() => (settlement = import('./components/Settlement.svelte'))}>Settle up</button>
<button onclick={() => trip.load('/data/last-year.json')}>Open last year</button>
{#if settlement}
  {#await settlement}
    <p>Working it out…</p>
  {:then { default: Settlement }}
    <Settlement balances={trip.balances} />
  {/await}
{/if}
