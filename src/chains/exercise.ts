import { defined, type Entry, type Slice } from "./entry.js";

/** The style that most rows state. */
export function statedExercise(slices: readonly Slice[]): Entry["exercise"] {
  const styles = defined(slices.flatMap(({ entries }) => entries.map(({ exercise }) => exercise)));
  if (styles.length === 0) return undefined;
  return 2 * styles.filter((style) => style === "american").length >= styles.length ? "american" : "european";
}
