import type { ResultSheet } from "../../../io/result-formats.js";
import { inBatches } from "../../../methods/batches.js";
import type { Pricer } from "../../../pricer.js";
import { type Grid, resultAt } from "../../../scheduler/grid.js";
import type { AnyGridRequest } from "../../../scheduler/grid-request.js";
import type { Result } from "../../../scheduler/result.js";
import { outputColumns } from "../../flags/common.js";
import { type Job, judged, ROWS_PER_WRITE } from "./job.js";

type Row = Result & { model: number; maturity: number; strike?: number };

function* rowsOf(grid: Grid, request: AnyGridRequest, job: Job): Generator<Row> {
  for (const model of request.models.keys()) {
    for (const [row, maturity] of request.maturities.entries()) {
      for (const [column, strike] of (request.strikes ?? [undefined]).entries()) {
        yield { model, maturity, strike, ...judged(resultAt(grid, model, row, column), job) };
      }
    }
  }
}

export async function gridSheet(pricer: Pricer, request: AnyGridRequest, job: Job): Promise<ResultSheet> {
  const grid = await pricer.priceGrid(request, { ...job.options, onProgress: job.bar.following("Pricing") });
  async function* batches(): AsyncGenerator<Row[]> {
    let written = 0;
    for (const rows of inBatches(rowsOf(grid, request, job), [ROWS_PER_WRITE], () => [1])) {
      job.bar.show("Writing", written, grid.price.length);
      written += rows.length;
      yield rows;
    }
  }
  return {
    labels: ["model", "maturity", ...(request.strikes ? ["strike"] : [])],
    outputs: outputColumns(job.options, !!grid.parSpread),
    batches: batches(),
  };
}
