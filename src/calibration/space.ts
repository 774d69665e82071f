import { z } from "zod";
import type { Interval, Parameter, Search } from "../models/definition.js";
import { type Direction, type PreparedModel, parseModel } from "../models/model.js";
import type { ModelType, Values } from "../models/model-type.js";
import { messageOf, StrikewaveError } from "../validation/errors.js";
import { ANY_NUMBER, mustBe, numberIn, oneOf, parse, record } from "../validation/fields.js";
import type { FitSettings } from "./options.js";
import type { Vector } from "./trust-region.js";

/**
 * One free parameter. Its coordinate is asinh(value / unit): a logarithm for large values, which straightens the
 * valleys of products such as kappa × theta, and linear near 0, so that 0 can be reached.
 */
export interface Axis extends Search {
  name: string;
  unit: number;
}

/** Where a model says nothing of a parameter's size. */
const [SMALL, LARGE, HUGE] = [0.01, 30, 1e6];
/** How far inside an open end of its range a parameter stays. */
const NUDGE = 1e-6;

const interval = z
  .tuple([numberIn(ANY_NUMBER), numberIn(ANY_NUMBER)], mustBe("[least, most]"))
  .refine(([least, most]) => least < most, { error: "must be [least, most], in that order." });

function wholeRange({ above, atLeast, below, atMost }: Parameter): Search {
  const inside = (end: number | undefined, sign: number): number | undefined =>
    end === undefined ? end : end + sign * NUDGE * Math.max(1, Math.abs(end));
  const [least, most] = [atLeast ?? inside(above, 1), atMost ?? inside(below, -1)];
  if (least === undefined && most === undefined) return { bounds: [-HUGE, HUGE], usual: [-3, 3] };
  if (least === undefined)
    return {
      bounds: [(most as number) - HUGE, most as number],
      usual: [(most as number) - LARGE, (most as number) - SMALL],
    };
  if (most === undefined) return { bounds: [least, least + HUGE], usual: [least + SMALL, least + LARGE] };
  const margin = SMALL * (most - least);
  return { bounds: [least, most], usual: [least + margin, most - margin] };
}

function searchesOf({ definition, names }: ModelType, vol: number): Partial<Record<string, Search>> {
  const schema = z.partialRecord(oneOf(names), record({ bounds: interval, usual: interval }), mustBe("an object"));
  try {
    return parse(schema, definition.search?.(vol) ?? {}, "search's result");
  } catch (cause) {
    throw new StrikewaveError("invalid", `The definition of ${definition.type} failed: ${messageOf(cause)}`, { cause });
  }
}

const clamp = (value: number, [least, most]: Interval): number => Math.min(Math.max(value, least), most);

function axisOf(name: string, parameter: Parameter, search: Search, { bounds: chosen, start }: Constraints): Axis {
  const valid = wholeRange(parameter).bounds;
  const given = chosen[name] ?? [null, null];
  given.forEach((end, side) => {
    if (end !== null && end !== parameter.above && end !== parameter.below)
      parse(numberIn(parameter), end, `options.bounds.${name}[${side}]`);
  });
  // A default bound gives way to the user's start, and to their other bound.
  const reach = [...search.bounds, ...given, start[name]].filter((value) => typeof value === "number");
  const bounds: Interval = [clamp(given[0] ?? Math.min(...reach), valid), clamp(given[1] ?? Math.max(...reach), valid)];
  const [low, high] = search.usual;
  const unit = low * high > 0 ? Math.min(Math.abs(low), Math.abs(high)) : Math.max(-low, high) / 2;
  const usual: Interval = [clamp(low, bounds), clamp(high, bounds)];
  return { name, unit, bounds, usual: usual[0] < usual[1] ? usual : bounds };
}

export interface Constraints extends Pick<FitSettings, "fixed" | "bounds"> {
  start: Partial<Values>;
}

/** The models of one type that a fit may reach, as the points of a box. */
export class Space {
  readonly axes: Axis[] = [];
  readonly bounds: Interval[];
  readonly fixed: Record<string, number> = {};
  /** Why the last place that had no model was refused. */
  objection: string | undefined;

  /** `vol` is the market's typical implied vol. An optional parameter is free only if it has bounds or a start. */
  constructor(
    readonly type: ModelType,
    vol: number,
    constraints: Constraints,
  ) {
    const { fixed, bounds, start } = constraints;
    const searches = searchesOf(type, vol);
    for (const [name, parameter] of type.parameters) {
      const isWanted =
        parameter.default === undefined || name in bounds || (start[name] ?? parameter.default) !== parameter.default;
      if (name in start) parse(numberIn(parameter), start[name], `options.start.${name}`);
      if (name in fixed) this.fixed[name] = parse(numberIn(parameter), fixed[name], `options.fixed.${name}`);
      else if (isWanted) this.axes.push(axisOf(name, parameter, searches[name] ?? wholeRange(parameter), constraints));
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

  /** The place of these values. Each one that is missing lies at its share of the way across the usual ones. */
  placeOf(values: Partial<Values>, shares: Vector = []): Vector {
    return this.axes.map(({ name, unit, usual, bounds }, i) => {
      const value = values[name];
      if (value !== undefined) return Math.asinh(clamp(value, bounds) / unit);
      const [low, high] = usual.map((end) => Math.asinh(end / unit));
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
