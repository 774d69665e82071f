import * as z from "zod";
import type { Interval, Search } from "../../models/definition.js";
import { type Direction, type PreparedModel, parseModel } from "../../models/model.js";
import type { ModelType, Values } from "../../models/model-type.js";
import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { ANY_NUMBER, mustBe, numberIn, oneOf, parse, record } from "../../validation/fields.js";
import type { Vector } from "../optimiser/trust-region.js";
import type { FitSettings } from "../options.js";
import { type Axis, axisOf, clamp } from "./axis.js";

const interval = z
  .tuple([numberIn(ANY_NUMBER), numberIn(ANY_NUMBER)], mustBe("[least, most]"))
  .refine(([least, most]) => least < most, { error: "must be [least, most], in that order." });

function searchesOf({ definition, names }: ModelType, vol: number): Partial<Record<string, Search>> {
  const schema = z.partialRecord(oneOf(names), record({ bounds: interval, usual: interval }), mustBe("an object"));
  try {
    return parse(schema, definition.search?.(vol) ?? {}, "search's result");
  } catch (cause) {
    throw new StrikewaveError("invalid", `The definition of ${definition.type} failed: ${messageOf(cause)}`, { cause });
  }
}

/** What the quotes suggest of the parameters' sizes. */
export interface Scale {
  /** The market's typical implied vol. */
  vol: number;
  /** In place of the model's own usual values. */
  usual?: Partial<Record<string, Interval>>;
  /** In place of its own lower bounds. */
  floors?: Partial<Values>;
}

interface Constraints extends Pick<FitSettings, "fixed" | "bounds"> {
  start: Partial<Values>;
}

/** The models of one type that a fit may reach, as the points of a box. */
export class Space {
  readonly axes: Axis[] = [];
  readonly bounds: Interval[];
  readonly fixed: Record<string, number> = {};
  /** Why the last place that had no model was refused. */
  objection: string | undefined;

  /** An optional parameter is free only if it has bounds or a start. */
  constructor(
    readonly type: ModelType,
    { vol, usual = {}, floors = {} }: Scale,
    { fixed, bounds, start }: Constraints,
  ) {
    const searches = searchesOf(type, vol);
    for (const [name, parameter] of type.parameters) {
      const isWanted = parameter.default === undefined || name in bounds || name in start;
      const wishes = { bounds: bounds[name], start: start[name] };
      const own = searches[name];
      const search: Search | undefined = own && {
        bounds: [floors[name] ?? own.bounds[0], own.bounds[1]],
        usual: usual[name] ?? own.usual,
      };
      if (name in start) parse(numberIn(parameter), start[name], `options.start.${name}`);
      if (name in fixed) this.fixed[name] = parse(numberIn(parameter), fixed[name], `options.fixed.${name}`);
      else if (isWanted) this.axes.push(axisOf(name, parameter, search, wishes));
    }
    this.bounds = this.axes.map(({ bounds: [least, most], unit }) => [
      Math.asinh(least / unit),
      Math.asinh(most / unit),
    ]);
  }

  /** Whether these values leave no free parameter out. */
  isGivenBy(values: Partial<Values>): boolean {
    return this.axes.every(({ name }) => name in values);
  }

  /** Whether they also lie strictly inside the bounds. */
  surrounds(values: Partial<Values>): boolean {
    const place = this.placeOf(values);
    return this.isGivenBy(values) && place.every((_, axis) => this.sideAt(place, axis) < 0);
  }

  /** The place of these values. Each one that is missing lies at its share of the way across its interval. */
  placeOf(values: Partial<Values>, shares: Vector = [], across: keyof Search = "usual"): Vector {
    return this.axes.map(({ name, unit, bounds, [across]: ends }, i) => {
      const value = values[name];
      if (value !== undefined) return Math.asinh(clamp(value, bounds) / unit);
      const [low, high] = ends.map((end) => Math.asinh(end / unit));
      return low + (shares[i] ?? 0.5) * (high - low);
    });
  }

  /** 0 on the axis's lower bound, 1 on its upper, and −1 between. */
  sideAt(place: Vector, axis: number): number {
    return this.bounds[axis].indexOf(place[axis]);
  }

  /** How fast the axis's parameter moves with its coordinate. */
  speedAt(place: Vector, axis: number): number {
    return this.axes[axis].unit * Math.cosh(place[axis]);
  }

  /** Along the axis, or against it at its upper bound, where a derivative may be one-sided. */
  directionAt(place: Vector, axis: number): { direction: Direction; sign: number } {
    const sign = this.sideAt(place, axis) === 1 ? -1 : 1;
    return { direction: { parameters: { [this.axes[axis].name]: sign * this.speedAt(place, axis) } }, sign };
  }

  /** Nothing where the parameters do not go together. */
  modelAt(place: Vector): PreparedModel | undefined {
    const model: Record<string, unknown> = { type: this.type.definition.type, ...this.fixed };
    this.axes.forEach(({ name, unit, bounds }, i) => {
      model[name] = bounds[this.sideAt(place, i)] ?? clamp(unit * Math.sinh(place[i]), bounds);
    });
    try {
      return parseModel(model, "model", []);
    } catch (error) {
      if (!(error instanceof StrikewaveError)) throw error;
      this.objection = error.message;
      return undefined;
    }
  }
}
