<script>
  let { title, children } = $props();
  let isOpen = $state(true);
</script>

<section class="panel">
  <h2>{title} <button onclick={() => (isOpen = !isOpen)}>{isOpen ? 'Hide' : 'Show'}</button></h2>
  {#if isOpen}{@render children()}{/if}
</section>

<style>
  .panel {
    margin-bottom: 1rem;
    border-top: 2px solid #bbf7d0;
  }
</style>
