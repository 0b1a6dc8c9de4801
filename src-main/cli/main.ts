import { Command, CommanderError, InvalidArgumentError } from "commander";
import { InputError } from "../../src-solver/model/diagnostics.ts";
import { capitalised } from "../../src-solver/model/wording.ts";
import { VERSION } from "../../src-solver/run/installation.ts";
import { type Answer, answerOfError, deliver } from "./answer.ts";
import { doctorCommand } from "./doctor-command.ts";
import { resultsCommand } from "./results-command.ts";
import { checkCommand, runCommand } from "./run-command.ts";

const MAX_THREADS = 256;

const wholeNumber =
  (most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  };

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([A-Za-z_]\w*)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write NAME=VALUE, as in --set depth=0.5.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is set twice. Remove one.`);
  return { ...earlier, [name]: value };
}

function withModelOptions(command: Command): Command {
  return command
    .option("--sequence <name|file>", "a shipped sequence, one stored in the project, or a file")
    .option("--set <name=value>", "override a parameter; may be repeated", addSetting)
    .option("--units <system>", "name the units of a deck, such as SI, mm-t-s or in-lbf-s");
}

async function answerTo(argv: readonly string[]): Promise<Answer | undefined> {
  let answer: Answer | undefined;
  const keep =
    <Inputs extends unknown[]>(act: (...inputs: Inputs) => Answer | Promise<Answer>) =>
    async (...inputs: Inputs): Promise<void> => {
      answer = await act(...inputs);
    };
  const program = new Command("seiche")
    .description("Structures that hold, float in or are hit by water.")
    .version(VERSION);
  program.exitOverride().configureOutput({ outputError: () => {} });
  const command = (usage: string, help: string): Command =>
    program.command(usage).description(help).option("--json", "print one JSON object");
  const id = wholeNumber(2 ** 31 - 1);

  withModelOptions(command("run <file>", "run a Nastran deck, a YAML model or a project"))
    .option("--out <project>", "the project to store the run in")
    .option("--threads <count>", "the number of threads", wholeNumber(MAX_THREADS))
    .action(keep(runCommand));
  withModelOptions(command("check <file>", "report every problem in a model or a sequence")).action(keep(checkCommand));
  command("results <project>", "print a stored run")
    .option("--run <id>", "which run; by default the last", id)
    .option("--dataset <name>", "print this dataset in full")
    .option("--case <id>", "the dataset's case; by default the last", id)
    .option("--mode <number>", "one mode of the dataset", id)
    .action(keep(resultsCommand));
  command("verify [names...]", "run shipped examples against their reference values").action(
    keep(async (names: string[]) => (await import("./verify-command.ts")).verifyCommand(names)),
  );
  command("doctor", "show the runtime, kernels, threads and memory").action(keep(doctorCommand));

  try {
    await program.parseAsync(argv.length > 0 ? argv : ["--help"], { from: "user" });
    return answer;
  } catch (error) {
    if (!(error instanceof CommanderError)) return answerOfError(error);
    const message = capitalised(
      error.message
        .replace(/^error: /, "")
        .replace(/\.?\s*\n|\.?$/g, ". ")
        .trim(),
    );
    return error.exitCode === 0 ? undefined : answerOfError(new InputError(`${message} See "seiche --help".`));
  }
}

// A reader that stops early, such as `head`, is no fault.
process.stdout.on("error", () => {});
const argv = process.argv.slice(2);
const answer = await answerTo(argv);
if (answer) process.exitCode = deliver(answer, argv.includes("--json"));
