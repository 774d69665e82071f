import { type Command, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, RecordWriter } from "../../backends/kernels/records.js";
import { integrandOf } from "../slice.js";
import type { Order } from "../transform.js";
import type { PlannedSlice } from "./plan.js";

const { TILE_TERMS } = KERNEL_INTEGERS;

/** Writes the slices' coefficients end to end. */
export function coefficientsCommand(planned: readonly PlannedSlice[], order: Order): Command<"seriesCoefficients"> {
  const constants = new ConstantWriter();
  const tiles = new RecordWriter<"SeriesTile">(planned.length * RECORDS.SeriesTile.length);
  let written = 0;
  for (const { slice, step, leftParts, terms } of planned) {
    const firstConstant = constants.add(integrandOf(slice).constants);
    for (let before = 0; before < terms; before += TILE_TERMS) {
      const count = Math.min(terms - before, TILE_TERMS);
      tiles.add(firstConstant, slice.horizon.maturity, step, leftParts, before, count, written + before);
    }
    written += terms;
  }
  return {
    kernel: "seriesCoefficients",
    exponent: integrandOf(planned[0].slice).exponent,
    items: tiles.count,
    settings: { order, series: planned[0].series },
    buffers: { constants: constants.values, tiles: tiles.values, coefficients: new Scratch(2 * written) },
  };
}
