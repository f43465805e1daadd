import type { SolvedDefence } from "@bilin/engine";
import { defenceAccount } from "@bilin/report/internal/words";
import type { Job } from "../../job.js";
import { play, type GameFlags } from "./play.js";

/** Runs `protect --attacker`. */
export function defend(job: Job, flags: GameFlags, net: string, attacker: number): Promise<void> {
  return play<SolvedDefence>(job, flags, net, {
    solve: (session, search) => session.solveDefence({ ...search, attacker }),
    wording: (solved) => (options) => defenceAccount(solved.model, solved, options),
    outcome: ({ result }) => ({ kind: "defence", result }),
    isRefused: ({ answer }) => !answer.stable,
  });
}
