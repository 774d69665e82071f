/** Loads a command's action only when that command is run, so that none waits for the others' code. */
export function lazily<Values extends unknown[]>(
  load: () => Promise<(...values: Values) => Promise<void>>,
): (...values: Values) => Promise<void> {
  return async (...values) => (await load())(...values);
}
