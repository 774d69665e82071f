import type { Step, Tape } from "../../../math/tape.js";
import type { Exponent, ProgramName } from "../../../models/exponent.js";

interface Value {
  code: string;
  isReal: boolean;
}

const asComplex = ({ code, isReal }: Value): string => (isReal ? `to_complex(${code})` : code);

function literalCode(value: number): string {
  const high = Math.fround(value);
  return `real_from_parts(${high.toExponential()}, ${Math.fround(value - high).toExponential()})`;
}

function stepCode({ operation, value, isReal }: Step, operands: Value[]): string {
  const [a, b] = operands;
  switch (operation) {
    case "literal":
      return literalCode(value);
    case "constant":
      return `model[${value}]`;
    case "iu":
    case "maturity":
      return operation;
    case "hostRoundoff":
      return "to_real(0x1p-53f / target_roundoff())";
    case "i":
      return "complex(ZERO, ONE)";
    case "isBelow":
      return `is_below(${a.code}, ${b.code})`;
    case "re":
      return `${a.code}[0]`;
    case "min":
    case "max":
      return `real_${operation}(${a.code}, ${b.code})`;
    case "norm":
      return `complex_norm(${a.code})`;
    default:
      if (isReal) return `${operation}(${a.code}, ${b.code})`;
      // The algebra puts a product's real factor first.
      if (operation === "mul" && a.isReal) return `complex_scale(${a.code}, ${b.code})`;
      return `complex_${operation}(${operands.map(asComplex).join(", ")})`;
  }
}

/** One WGSL function that returns the tape's outputs as an array. Only the exponent's are complex. */
function tapeToWgsl(name: ProgramName, { steps, outputs }: Tape): string {
  const valueAt = (index: number): Value => ({ code: `v${index}`, isReal: steps[index].isReal });
  const results = outputs.map(valueAt);
  const allReal = name !== "exponent";
  const type = `array<${allReal ? "real" : "complex"}, ${outputs.length}>`;
  return [
    `fn model_${name}(model: Model, iu: complex, maturity: real) -> ${type} {`,
    ...steps.map((step, index) => `  let v${index} = ${stepCode(step, step.operands.map(valueAt))};`),
    `  return ${type}(${results.map((result) => (allReal ? result.code : asComplex(result))).join(", ")});`,
    "}",
  ].join("\n");
}

/** `Model`, `load_model`, and a function `model_NAME` for each of the named programs. */
export function exponentToWgsl({ constants, programs }: Exponent, names: readonly ProgramName[]): string {
  const loads = constants.outputs.map((_, index) => `constants[first + ${index}u]`);
  return [
    `alias Model = array<real, ${loads.length}>;`,
    `fn load_model(first: u32) -> Model { return Model(${loads.join(", ")}); }`,
    ...names.map((name) => tapeToWgsl(name, programs[name])),
  ].join("\n");
}
