import type { Session, SolvedAttack, SolvedDefence, SolvedHedge } from "@bilin/engine";
import { sentences } from "@bilin/report/internal/words";
import type { Outcome } from "@bilin/report";
import { exitCodes } from "../../failure.js";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SearchFlags } from "../../flags/search.js";
import { interruptible } from "../../io/interrupt.js";
import type { Job } from "../../job.js";
import { openCheckedNet, printed } from "../../model.js";
import { checkFormatsFit, edgeFormats, exporting, writeOutputs } from "../../results.js";
import { searchOptions, watchingPlugins } from "../../search.js";
import { printAnswer, type Wording } from "../../text/account.js";

export interface GameFlags extends ModelFlags, SearchFlags, OutFlags {
  readonly budget?: number;
  readonly method?: string;
}

type Search = Awaited<ReturnType<typeof searchOptions>> &
  Pick<GameFlags, "budget" | "method" | "signal" | "onModel">;

/** What sets one of the game's commands apart. */
export interface GameCommand<Solved> {
  solve(session: Session, search: Search): Promise<Solved>;
  wording(solved: Solved): Wording;
  outcome(solved: Solved): Outcome;
  /** Whether no choice was found that makes the system stable. */
  isRefused(solved: Solved): boolean;
}

/** Runs an attack, a defence or a hedge, prints its answer and writes its files. */
export async function play<Solved extends SolvedAttack | SolvedDefence | SolvedHedge>(
  job: Job,
  flags: GameFlags,
  net: string,
  command: GameCommand<Solved>,
): Promise<void> {
  const outputs = job.plan(flags.out, edgeFormats);
  const session = await openCheckedNet(job, flags, net, (input) => checkFormatsFit(input, outputs));
  const search = {
    ...(await searchOptions(job, flags)),
    budget: flags.budget,
    method: flags.method,
  };
  // During the set-up, Ctrl-C ends the process.
  const solving = interruptible(
    (signal, onModel) => command.solve(session, { ...search, signal, onModel }),
    {
      isDeferred: true,
    },
  );
  const solved = await watchingPlugins(flags, solving);
  const wording = command.wording(solved);
  const isRefused = command.isRefused(solved);
  if (isRefused) {
    const { findings, advice } = wording({ spell: (text) => text });
    job.refuse(sentences(...findings, advice), exitCodes.notStabilized, printed(solved.answer));
  } else printAnswer(job, solved, wording);
  const hasEdges = !isRefused && !["unstable-drift", "unshakable"].includes(solved.result.kind);
  const data = hasEdges ? exporting(job, solved) : undefined;
  await writeOutputs(job, solved.model, outputs, () => command.outcome(solved), data);
}
