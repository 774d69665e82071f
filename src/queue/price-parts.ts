import { Breaks } from "../backends/breaks.js";
import type { Settings } from "../scheduler/options.js";
import type { Result } from "../scheduler/result.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";
import { checkIsList } from "../scheduler/scenarios/price-scenarios.js";
import { idOf } from "../scheduler/trade.js";
import { checkingBook } from "./checked-book.js";
import type { Dispatcher, Task } from "./dispatcher.js";
import { partsOf } from "./parts.js";
import { readReply, resultsSchema } from "./reply.js";
import { requestFor } from "./request.js";

export async function priceParts(
  trades: unknown,
  settings: Settings,
  backend: NodeBackendChoice,
  dispatcher: Dispatcher,
): Promise<Result[]> {
  checkIsList(trades, "trades");
  const { axis, shares } = await new Breaks(settings.signal).through(checkingBook(trades, settings));
  const results = Array.from(trades, idOf) as Result[];
  for (const [position, error] of Object.entries(axis.errors)) results[Number(position)].error = error;
  const tasks = partsOf(shares).map(
    ({ positions }): Task => ({
      cells: positions.length,
      request: () =>
        requestFor(
          backend,
          settings,
          positions.map((position) => trades[position]),
        ),
      take(text: string): void {
        const reply = readReply(text, resultsSchema(positions.length, settings.outputs));
        for (const [row, position] of positions.entries()) {
          Object.assign(results[position], reply.failure ? { error: reply.failure } : reply.answer[row]);
        }
      },
    }),
  );
  await dispatcher.run(tasks, settings);
  return results;
}
