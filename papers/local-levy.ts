// The four tables of the paper on local Lévy models. The true prices come from the Markov chain.

import type { Contract, MethodChoice, Model } from "strikewave";
import { type Column, figures, inTurn, type Paper, type Price, type Table } from "./paper.js";

/** A line is a strike, then the Monte Carlo interval and the printed value of its European, and of its Bermudan. */
interface Block {
  maturity: number;
  dates: number;
  lines: string[];
}

const market = { spot: 1, rate: 0.05 };
const TIGHT_TOLERANCE = 1e-7;
const AS_IN_PAPER: MethodChoice = { name: "adjoint", order: 2, N: 200, L: 10, dropPowers: true, check: false };
const WITH_POWERS: MethodChoice = { name: "adjoint", order: 2, check: false };

const CEV = { type: "local-levy", power: -1, variance: [0, 0.04] } as const;
const CEV_LIKE = {
  type: "local-levy",
  power: -2,
  variance: [0, 0.0225],
  jumps: { type: "merton", lambda: 0.2, jumpMean: -0.2, jumpVol: 0.2 },
} as const;

const LAYOUT =
  "True prices stand beside the Monte Carlo intervals, and order 2 (N = 200, L = 10, no powers of y) beside the printed values.";
const COMMON_NOTES = [
  "The printed values leave the 1/2! out of the second Taylor coefficient. Ours keep it, so they differ.",
  "Some of the Monte Carlo intervals miss the true price.",
  "Dropping the powers of y loses most of a Bermudan's state dependence. The last column is the error with them kept.",
];

function tableOf(about: string, model: Model, blocks: Block[], notes: string[]): (price: Price) => Promise<Table> {
  const rows = blocks.flatMap(({ maturity, dates, lines }) =>
    lines.map((line) => {
      const [strike, ...printed] = figures(line);
      const terms = { right: "put", strike: Number(strike), maturity } as const;
      const contracts: Contract[] = [
        { type: "european", ...terms },
        { type: "bermudan", ...terms, dates },
      ];
      return { label: `${maturity}, ${strike}`, contracts, printed };
    }),
  );
  return async (price) => {
    const pricesOf = (kind: number, method: MethodChoice): Promise<number[]> =>
      inTurn(rows, async ({ contracts }) => {
        return (await price({ model, market, contract: contracts[kind] }, { method, tolerance: TIGHT_TOLERANCE }))
          .price;
      });
    const columns: Column[] = [];
    for (const [kind, name] of ["European", "Bermudan"].entries()) {
      const [intervals, values] = [0, 1].map((part) => rows.map(({ printed }) => printed[2 * kind + part]));
      columns.push({ name, ours: await pricesOf(kind, { name: "markov-chain" }), printed: intervals });
      columns.push({ name: "order 2", ours: await pricesOf(kind, AS_IN_PAPER), printed: values });
    }
    const errors = (await pricesOf(1, WITH_POWERS)).map((value, row) => value - columns[2].ours[row]);
    return {
      about: `Puts under ${about}.\n${LAYOUT}`,
      rowHeading: "T, K",
      rows: rows.map(({ label }) => label),
      columns: [...columns, { name: "with powers", ours: errors }],
      notes: [...COMMON_NOTES, ...notes],
    };
  };
}

export const localLevy: Paper = {
  citation: "Borovykh, Pascucci and Oosterlee 2017: local Lévy models",
  tables: {
    "Table 1": tableOf(
      "CEV with Merton's jumps, and 3, 10 or 20 dates",
      { ...CEV, jumps: { type: "merton", lambda: 0.3, jumpMean: -0.1, jumpVol: 0.4 } },
      [
        {
          maturity: 0.25,
          dates: 3,
          lines: [
            "0.6 0.001240-0.001433 0.001326 0.001243-0.001431 0.001307",
            "0.8 0.005218-0.005679 0.005493 0.005314-0.005774 0.005421",
            "1 0.04222-0.04321 0.04275 0.04274-0.04371 0.04304",
            "1.2 0.1923-0.1938 0.1935 0.1979-0.1989 0.1981",
            "1.4 0.3856-0.3872 0.3866 0.3948-0.3958 0.3955",
            "1.6 0.5812-0.5829 0.5825 0.5940-0.5950 0.5941",
          ],
        },
        {
          maturity: 1,
          dates: 10,
          lines: [
            "0.6 0.006136-0.006573 0.006579 0.006307-0.006729 0.006096",
            "0.8 0.02526-0.02622 0.02581 0.02617-0.02711 0.02520",
            "1 0.08225-0.08395 0.08250 0.08480-0.08640 0.08593",
            "1.2 0.1965-0.1989 0.1977 0.2097-0.2115 0.2132",
            "1.4 0.3560-0.3589 0.3574 0.3946-0.3957 0.3954",
            "1.6 0.5341-0.5385 0.5364 0.5930-0.5941 0.5932",
          ],
        },
        {
          maturity: 2,
          dates: 20,
          lines: [
            "0.6 0.01444-0.01513 0.01529 0.01528-0.01594 0.01365",
            "0.8 0.04522-0.04655 0.04613 0.04596-0.04719 0.04659",
            "1 0.1046-0.1067 0.1077 0.1149-0.1168 0.1171",
            "1.2 0.2054-0.2083 0.2065 0.2319-0.2341 0.2345",
            "1.4 0.3351-0.3386 0.3382 0.3968-0.3987 0.3991",
            "1.6 0.4904-0.4944 0.4919 0.5927-0.5938 0.5935",
          ],
        },
      ],
      ["At K = 0.6 each printed Bermudan is below its European, which no true price can be."],
    ),
    "Table 2": tableOf(
      "CEV with variance gamma jumps, and 10 dates",
      { ...CEV, jumps: { type: "vg", sigma: 0.2, nu: 1, theta: -0.5 } },
      [
        {
          maturity: 1,
          dates: 10,
          lines: [
            "0.6 0.03090-0.03732 0.03546 0.03756-0.03876 0.03749",
            "0.8 0.08046-0.08247 0.08029 0.08290-0.08484 0.08395",
            "1 0.1507-0.1531 0.1511 0.1572-0.1600 0.1594",
            "1.2 0.2501-0.2538 0.2522 0.2634-0.2668 0.2685",
            "1.4 0.3831-0.3876 0.3847 0.4073-0.4108 0.4137",
            "1.6 0.5430-0.5479 0.5436 0.5920-0.5938 0.5937",
          ],
        },
      ],
      ["N = 200 is too few for the Bermudans: it moves them by up to 3e-5."],
    ),
    "Table 3": tableOf(
      "a local variance and a local rate of jumps, with 10 dates",
      { ...CEV_LIKE, jumpScale: [0, 1] },
      [
        {
          maturity: 1,
          dates: 10,
          lines: [
            "0.8 0.01025-0.01086 0.009385 0.01068-0.01125 0.01024",
            "1 0.04625-0.04745 0.04817 0.05141-0.05253 0.05488",
            "1.2 0.1563-0.1582 0.1564 0.1942-0.1952 0.1952",
            "1.4 0.3313-0.3334 0.3314 0.3927-0.3934 0.3930",
            "1.6 0.5207-0.5229 0.5218 0.5919-0.5926 0.5920",
            "1.8 0.7103-0.7124 0.7122 0.7906-0.7913 0.7910",
          ],
        },
      ],
      ["The printed order 2 misses the true European by up to 3e-3, and ours by 3e-4."],
    ),
    "Table 4": tableOf(
      "a local variance and a local hazard, with 10 dates",
      { ...CEV_LIKE, hazard: [0, 0.1] },
      [
        {
          maturity: 1,
          dates: 10,
          lines: [
            "0.8 0.002905-0.003175 0.003061 0.005876-0.006245 0.006361",
            "1 0.01845-0.01918 0.01893 0.03419-0.03506 0.03520",
            "1.2 0.08148-0.08296 0.08297 0.1820-0.1827 0.1824",
            "1.4 0.2184-0.2205 0.2173 0.3793-0.3801 0.3792",
            "1.6 0.3867-0.3892 0.3841 0.5752-0.5763 0.5763",
            "1.8 0.5597-0.5638 0.5556 0.7727-0.7739 0.7733",
          ],
        },
      ],
      ["The hazard is 0.1 η, where the text says η."],
    ),
  },
};
