import { Command } from "commander";
import { examples } from "./examples.js";
import { lazily } from "./lazily.js";

export function doctorCommand(): Command {
  return new Command("doctor")
    .description("name the WebGPU adapter and its limits, or say how to get one")
    .option("--verbose", "with no adapter, show what the drivers said")
    .addHelpText(
      "after",
      examples("strikewave doctor", "VK_ICD_FILENAMES=/path/to/lvp_icd.x86_64.json strikewave doctor"),
    )
    .action(lazily(async () => (await import("../actions/doctor.js")).doctor));
}
