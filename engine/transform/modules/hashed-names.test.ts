import { expect, test } from 'vitest';
import { FileNamer } from './file-namer.ts';
import { isHashedName, plainStemOf } from './hashed-names.ts';

test.each([
  ['assets/index-CJEpJj_G.js', 'index'],
  ['assets/CartPage-BPutBDq-.js', 'CartPage'],
  ['_nuxt/B4_nipib.js', ''],
  ['_nuxt/DUaNIoha.js', ''],
  ['_nuxt/error-404.CDcmICa3.css', 'error-404'],
  ['chunks/0cz1d0mv5g_q7.js', ''],
  ['chunk-Y2522XSH.js', ''],
  ['js/main.3fa81c0e.chunk.js', 'main'],
  ['js/417.3fa81c0e.js', ''],
  ['417.js', ''],
])('%s is a hashed name', (file, stem) => {
  expect([isHashedName(file), plainStemOf(file)]).toEqual([true, stem]);
});

test.each([
  'Settings.js',
  'my-panel.js',
  'app-settings.js',
  'facade.js',
  'NavPanel.js',
  'chart-2d.js',
])('%s is not', (file) => {
  expect(isHashedName(file)).toBe(false);
});

test('pieces get paths of their own on a disk that ignores case', () => {
  const namer = new FileNamer('src/_nuxt/B4_nipib.js', new Set(['src/app/Cart.js']));
  expect(namer.claim([{ path: 'cart' }, { path: 'till' }])).toEqual([
    'src/app/cart-2.js',
    'src/app/till.js',
  ]);
});
