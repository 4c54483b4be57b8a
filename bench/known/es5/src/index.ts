import { fetchJson } from './api/client';
import { Inventory } from './model/Inventory';
import { type ItemData, createItem } from './model/Item';
import './styles/main.less';
import { element } from './util/dom';
import { ItemForm } from './views/ItemForm';
import { StockTable } from './views/StockTable';

const inventory = new Inventory();
const notice = element('p', { role: 'status' });

async function loadStock(url: string): Promise<void> {
  notice.textContent = 'Loading…';
  try {
    const rows = await fetchJson<ItemData[]>(url);
    inventory.add(...rows.map(createItem));
    notice.textContent = `${inventory.size} items in stock`;
  } catch (error) {
    notice.textContent = `Could not load ${url}: ${(error as Error).message}`;
  }
}

async function showReorders(): Promise<void> {
  const { ReorderReport } = await import('./report/ReorderReport');
  notice.replaceChildren(new ReorderReport(inventory).mount());
}

document
  .getElementById('app')
  ?.append(
    element('h1', {}, 'Stockroom'),
    new StockTable(inventory).mount(),
    new ItemForm(inventory).mount(),
    element('button', { onclick: showReorders }, 'What to reorder'),
    element('button', { onclick: () => loadStock('/data/annex.json') }, 'Load the annex'),
    notice,
  );
loadStock('/data/stock.json');
