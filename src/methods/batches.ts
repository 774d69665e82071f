/** Cuts items into runs, in order, so that no run's sum of any cost passes its limit. An item too large goes alone. */
export function* inBatches<T>(
  items: Iterable<T>,
  limits: readonly number[],
  costsOf: (item: T) => readonly number[],
): Generator<T[]> {
  let batch: T[] = [];
  const spent = new Float64Array(limits.length);
  for (const item of items) {
    const costs = costsOf(item);
    let fits = true;
    for (let i = 0; i < costs.length; i++) {
      spent[i] += costs[i];
      fits &&= spent[i] <= limits[i];
    }
    if (!fits && batch.length > 0) {
      yield batch;
      batch = [];
      spent.set(costs);
    }
    batch.push(item);
  }
  if (batch.length > 0) yield batch;
}
