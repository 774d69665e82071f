/** Cuts items into runs, in order, so that no run's sum of any cost passes its limit. An item too large goes alone. */
export function* inBatches<T>(
  items: Iterable<T>,
  limits: readonly number[],
  costsOf: (item: T) => readonly number[],
): Generator<T[]> {
  let batch: T[] = [];
  const spent = limits.map(() => 0);
  for (const item of items) {
    const costs = costsOf(item);
    if (batch.length > 0 && costs.some((cost, i) => spent[i] + cost > limits[i])) {
      yield batch;
      batch = [];
      spent.fill(0);
    }
    batch.push(item);
    for (let i = 0; i < costs.length; i++) spent[i] += costs[i];
  }
  if (batch.length > 0) yield batch;
}
