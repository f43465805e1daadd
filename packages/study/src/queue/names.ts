import { REVISION } from "../corrections.js";
import { hashOf } from "../hash.js";
import { RELEASE } from "../release.js";
import { scenarioTable } from "../settings.js";

/**
 * The queue for the runs of a plugin, given by the hash of its code, or else of the built-in methods.
 * Each release has queues of its own too. So a worker never sees a job that it cannot run.
 */
export function queueName(plugin: string | undefined): string {
  const abilities = hashOf([REVISION, Object.keys(scenarioTable), plugin]);
  return `bilin-${RELEASE}-${abilities.slice(0, 12)}`;
}
