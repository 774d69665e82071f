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

/**
 * Works on up to `most` items at once, and gives the results in order. After a failure it starts no more, and waits for
 * those in hand, so that nothing writes to a ledger once the caller has moved on.
 */
export async function overlapping<T, Result>(
  items: Iterable<T>,
  most: number,
  work: (item: T) => Promise<Result>,
): Promise<Result[]> {
  const iterator = items[Symbol.iterator]();
  const [results, failures, lanes]: [Result[], unknown[], Promise<void>[]] = [[], [], []];
  let [started, hasEnded] = [0, false];
  const takeTurns = async (): Promise<void> => {
    try {
      while (failures.length === 0) {
        const next = iterator.next();
        hasEnded = next.done === true;
        if (hasEnded) return;
        const index = started++;
        results[index] = await work(next.value);
      }
    } catch (error) {
      failures.push(error);
    }
  };
  while (lanes.length < most && !hasEnded) lanes.push(takeTurns());
  await Promise.all(lanes);
  if (failures.length > 0) throw failures[0];
  return results;
}
