// The fields that a table's columns may hold, taken from the validators.

import { basketContractSchema } from "../contracts/basket.js";
import { BASKET, CONTRACT_SCHEMAS } from "../contracts/contract.js";
import { marketSchema } from "../market/market.js";
import { MULTI_BLACK_SCHOLES } from "../models/catalogue.js";
import { LOCAL_LEVY, localLevySchema } from "../models/local-levy.js";
import { plainDefinitions } from "../models/model-type.js";
import { multiBlackScholesSchema } from "../models/multi-black-scholes.js";
import { squashed } from "../tables/names.js";

export interface Field {
  name: string;
  /** `trade` has the id, the quantity, the underlying and the two types. */
  part: "trade" | "model" | "market" | "contract";
}

const OWN_NAMES = ["id", "quantity", "underlying", "model", "contract"];
const keysOf = ({ shape }: { shape: object }): string[] => Object.keys(shape).filter((key) => key !== "type");

/** The types of a model or of a contract, and the keys that each takes. */
class Types {
  private readonly bySpelling = new Map<string, string>();
  private readonly keys = new Map<unknown, readonly string[]>();

  constructor(types: readonly (readonly [string, readonly string[]])[], otherSpellings: Record<string, string>) {
    for (const [spelling, type] of Object.entries(otherSpellings)) this.bySpelling.set(spelling, type);
    for (const [type, keys] of types) {
      this.bySpelling.set(squashed(type), type);
      this.keys.set(type, keys);
    }
  }

  get allKeys(): string[] {
    return [...new Set([...this.keys.values()].flat())];
  }

  /** In any case, and with any marks between its words. */
  named(cell: string): string | undefined {
    return this.keys.has(cell) ? cell : this.bySpelling.get(squashed(cell));
  }

  /** Nothing for a type that is not known. */
  keysOf(type: unknown): readonly string[] | undefined {
    return this.keys.get(type);
  }
}

/** Made for each book, since the user may have defined models since the last. */
export class Vocabulary {
  readonly model = new Types(
    [
      ...plainDefinitions().map(({ type, parameters }) => [type, Object.keys(parameters)] as const),
      [LOCAL_LEVY, keysOf(localLevySchema)],
      [MULTI_BLACK_SCHOLES, keysOf(multiBlackScholesSchema)],
    ],
    { bs: "black-scholes", bsm: "black-scholes", variancegamma: "vg", kobol: "cgmy" },
  );
  readonly contract = new Types(
    [
      ...Object.entries(CONTRACT_SCHEMAS).map(([type, { trade }]) => [type, [...keysOf(trade), "expiry"]] as const),
      [BASKET, [...keysOf(basketContractSchema), "expiry"]],
    ],
    {},
  );
  readonly fields: readonly Field[] = [
    ...OWN_NAMES.map((name): Field => ({ name, part: "trade" })),
    ...keysOf(marketSchema).map((name): Field => ({ name, part: "market" })),
    ...this.contract.allKeys.map((name): Field => ({ name, part: "contract" })),
    ...this.model.allKeys.map((name): Field => ({ name, part: "model" })),
  ];
  private readonly bySpelling = new Map(this.fields.toReversed().map((field) => [squashed(field.name), field]));
  private readonly byName = new Map(this.fields.toReversed().map((field) => [field.name, field]));

  /** In any case, and with any marks between its words. */
  named(label: string): Field | undefined {
    return this.byName.get(label) ?? this.bySpelling.get(squashed(label));
  }
}
