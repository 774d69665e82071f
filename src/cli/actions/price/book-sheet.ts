import type { ResultSheet } from "../../../io/result-formats.js";
import type { Result } from "../../../scheduler/result.js";
import { outputColumns } from "../../flags/common.js";
import { BookRows, pricedBatches, type StreamedBook } from "./book-run.js";
import type { Job, TradePricer } from "./job.js";

export function bookSheet(pricer: TradePricer, book: StreamedBook, job: Job): ResultSheet {
  const rows = new BookRows(book, job);
  async function* batches(): AsyncGenerator<Result[]> {
    for await (const [entries, results] of pricedBatches(book, job, (trades, options) =>
      pricer.price(trades, options),
    )) {
      yield entries.map((entry, at) => rows.rowOf({ id: results[at].id }, entry, rows.resultOf(entry, results[at])));
    }
  }
  return {
    labels: ["id", ...rows.labels],
    textLabels: rows.textLabels,
    outputs: outputColumns(job.options, book.mayHoldCds),
    batches: batches(),
  };
}
