// Runs `parlut compile` for each list of words that its parent sends, and answers with the failure, or with "".
import { Command } from "commander";
import { register } from "../../cli/commands/compile.js";
import { tuneV8 } from "../../cli/tune-v8.js";
import { messageOf } from "../../shared/errors.js";

tuneV8();
process.on("disconnect", () => process.exit());
process.on("message", async (words: string[]) => {
  const program = new Command().exitOverride();
  register(program);
  process.send?.(await program.parseAsync(["compile", ...words], { from: "user" }).then(() => "", messageOf));
});
