const PAGE = 10;

/** Where a key moves the selection in a list of `count` items. Undefined for other keys. */
export function indexAfterKey(
  key: string,
  index: number,
  count: number,
  direction: 'vertical' | 'horizontal' = 'vertical',
): number | undefined {
  const [back, on] =
    direction === 'vertical' ? ['ArrowUp', 'ArrowDown'] : ['ArrowLeft', 'ArrowRight'];
  const target = {
    [back]: index - 1,
    [on]: index + 1,
    PageUp: index - PAGE,
    PageDown: index + PAGE,
    Home: 0,
    End: count - 1,
  }[key];
  return target === undefined || count === 0 ? undefined : Math.max(0, Math.min(count - 1, target));
}
