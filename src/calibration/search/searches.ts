import { type ModelType, typeOf, type Values } from "../../models/model-type.js";
import type { FitSettings } from "../options.js";
import { type Found, polish, type SearchTask, search } from "./search.js";

/** With no jumps, each of these types is a simpler one. Its fit is one of their starts, so they never do worse. */
const SIMPLER_TYPES = new Map([
  ["bates", "heston"],
  ["merton", "black-scholes"],
  ["kou", "black-scholes"],
]);
const NO_JUMPS = { lambda: 0 };

/** Where one type is sought, and what is minimised there. */
type Setup = Pick<SearchTask, "space" | "stages">;

/** `found` is nothing if no model could be priced. */
type Searched<S extends Setup> = S & { found: Found | undefined };

/** Searches one set of quotes, once for each type. */
export class Searches<S extends Setup> {
  private readonly done = new Map<ModelType, Searched<S>>();

  constructor(
    private readonly starts: ReadonlyMap<ModelType, Values>,
    private readonly settings: Pick<FitSettings, "starts" | "seed">,
    private readonly setupOf: (type: ModelType, start: Values) => S,
  ) {}

  async of(type: ModelType): Promise<Searched<S>> {
    const searched = this.done.get(type) ?? (await this.run(type));
    this.done.set(type, searched);
    return searched;
  }

  private async run(type: ModelType): Promise<Searched<S>> {
    const { starts, seed } = this.settings;
    const start = this.starts.get(type) ?? {};
    const setup = this.setupOf(type, start);
    const task: SearchTask = { ...setup, starts, seed, start };
    const name = SIMPLER_TYPES.get(type.definition.type);
    const simpler = name === undefined ? undefined : typeOf({ type: name }, "model");
    // A start on a bound is not trusted alone: there a parameter that enters squared has no slope to leave by.
    if (starts === undefined && setup.space.surrounds(start)) {
      const nested = simpler && this.starts.has(simpler) ? await this.nested(simpler) : undefined;
      const found = await polish({ ...task, nested }, [setup.space.placeOf(start)]);
      if (found?.converged) return { ...setup, found };
    }
    return { ...setup, found: await search({ ...task, nested: simpler && (await this.nested(simpler)) }) };
  }

  /** The user's constraints may rule the simpler type out. */
  private async nested(simpler: ModelType): Promise<SearchTask["nested"]> {
    const { found } = await this.of(simpler);
    return found && { fitted: found.point.model.values, neutral: NO_JUMPS };
  }
}
