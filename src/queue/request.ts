import * as z from "zod";
import { OUTPUTS } from "../outputs/columns.js";
import { METHODS, type Settings } from "../scheduler/options.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";

/** The worker's pricer checks each trade and scenario again, as it does any caller's. */
export const requestSchema = z.strictObject({
  backend: z.enum(["auto", "gpu", "cpu"]),
  options: z.strictObject({
    tolerance: z.number().optional(),
    method: z.looseObject({ name: z.enum(METHODS) }),
    outputs: z.array(z.enum(OUTPUTS)),
  }),
  trades: z.array(z.unknown()),
  scenarios: z.array(z.unknown()).optional(),
});

export type PartRequest = z.infer<typeof requestSchema>;

/** Of the other keys, pricing reads at most the names, so ids and a book's own columns never leave the client. */
function withoutLabels(trade: unknown): object {
  const { model, market, contract, id: _, quantity: __, ...others } = trade as Record<string, unknown>;
  return { ...Object.fromEntries(Object.keys(others).map((key) => [key, null])), model, market, contract };
}

export function requestFor(
  backend: NodeBackendChoice,
  { tolerance, method, outputs }: Settings,
  trades: readonly unknown[],
): PartRequest {
  return { backend, options: { tolerance, method: { ...method }, outputs }, trades: trades.map(withoutLabels) };
}
