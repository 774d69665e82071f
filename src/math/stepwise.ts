/** Long work on the host. It yields wherever a caller that can be cancelled may take a break. */
export type Stepwise<T> = Generator<void, T, void>;

/** Runs it with no breaks. */
export function atOnce<T>(work: Stepwise<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** `map`, with a step for each item. */
export function* mapping<T, U>(items: readonly T[], change: (item: T, index: number) => U): Stepwise<U[]> {
  const changed: U[] = [];
  for (let index = 0; index < items.length; index++) {
    changed.push(change(items[index], index));
    yield;
  }
  return changed;
}
