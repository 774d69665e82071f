// Rounds and gathers the values that are read from a table, or shown in one.

/** To this many significant digits: by default, those of a message. */
export function rounded(value: number, digits = 6): number {
  return Number(value.toPrecision(digits));
}

/** Without the last bits' noise, so that 90% of 110 is 99. */
export function tidied(value: number): number {
  return rounded(value, 15);
}

export function defined<T>(values: readonly (T | undefined)[]): T[] {
  return values.filter((value) => value !== undefined);
}

/** The least and the greatest. Spreading a long list into Math.max would overflow the stack. */
export function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}
