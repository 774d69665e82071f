// The model and the market that fill in what a book's rows leave out.

import { marketIn, modelsIn } from "../calibration/stored-fit.js";
import { listed } from "../tables/names.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";

const FIELD_PARTS: readonly string[] = ["model", "market", "contract"];

type Fields = Record<string, unknown>;
type Part = "model" | "market";

function unwrapped(part: Part, stored: unknown, root: string): Fields {
  const fields = part === "model" ? modelsIn(stored, root)[0] : marketIn(stored);
  if (isObject(fields)) return fields;
  const allowed = `a ${part}, a fit, or an object with one of those for each underlying`;
  throw new StrikewaveError("invalid", `${root} must hold ${allowed}; got ${describe(stored)}.`);
}

function isKeyed(stored: unknown): stored is Fields {
  if (!isObject(stored)) return false;
  const isOwn = (key: string): boolean => FIELD_PARTS.includes(key) || key === "rate" || key === "dividendYield";
  const entries = Object.entries(stored);
  return entries.length > 0 && entries.every(([key, value]) => isObject(value) && !isOwn(key));
}

/** One part's fields, for all rows or for each underlying. */
export class Defaults {
  private common: Fields | undefined;
  readonly byUnderlying = new Map<string, Fields>();
  private readonly byLowerCase = new Map<string, Fields | undefined>();

  constructor(
    private readonly part: Part,
    stored: unknown,
  ) {
    const flag = `--${part}`;
    if (!isKeyed(stored)) this.common = stored === undefined ? undefined : unwrapped(part, stored, flag);
    for (const [name, own] of Object.entries(isKeyed(stored) ? stored : {})) {
      const fields = unwrapped(part, own, `${flag}: ${name}`);
      this.byUnderlying.set(name, fields);
      this.byLowerCase.set(name.toLowerCase(), this.byLowerCase.has(name.toLowerCase()) ? undefined : fields);
    }
  }

  get isGiven(): boolean {
    return this.common !== undefined || this.byUnderlying.size > 0;
  }

  /** Puts these before the file's own. */
  override(fields: Fields): void {
    if (this.byUnderlying.size === 0) this.common = { ...this.common, ...fields };
    for (const own of this.byUnderlying.values()) Object.assign(own, fields);
  }

  of(underlying: unknown): Fields | undefined {
    const name = typeof underlying === "string" || typeof underlying === "number" ? String(underlying) : "";
    return this.common ?? this.byUnderlying.get(name) ?? this.byLowerCase.get(name.toLowerCase());
  }

  /** A trade's own fields come first. A model of another type takes nothing from the file. */
  fill(own: unknown, underlying: unknown, warnings: Warning[]): unknown {
    if (!this.isGiven || (own !== undefined && !isObject(own))) return own;
    const stored = this.of(underlying);
    const hasOwnType = this.part === "model" && own?.type !== undefined;
    if (stored) return hasOwnType && (stored.type ?? own?.type) !== own?.type ? own : { ...stored, ...own };
    if (hasOwnType) return own;
    const names = listed([...this.byUnderlying.keys()]);
    const message = `underlying must be one that --${this.part} has, such as ${names}; got ${describe(underlying)}.`;
    if (own?.spot === undefined || own.rate === undefined) throw new StrikewaveError("invalid", message);
    warnings.push({ code: "unknown-underlying", message: `${message} The trade was priced on its own market.` });
    return own;
  }
}
