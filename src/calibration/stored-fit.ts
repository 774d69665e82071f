import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";

/** Users store fits, so a change in a key's meaning needs a new version, and a migration here. */
export const FIT_VERSION = 1;

/** The models in a stored fit, the best first. Anything else stands for itself. */
export function modelsIn(stored: unknown, root: string): unknown[] {
  if (!isObject(stored) || !isObject(stored.model)) return [stored];
  if (stored.version !== undefined && stored.version !== FIT_VERSION) {
    const found = `${root} has the version ${describe(stored.version)}`;
    throw new StrikewaveError("unsupported", `${found}; this release reads fits of version ${FIT_VERSION}.`);
  }
  const others = Array.isArray(stored.alternatives) ? stored.alternatives.filter(isObject) : [];
  return [stored, ...others].map(({ model }) => model);
}
