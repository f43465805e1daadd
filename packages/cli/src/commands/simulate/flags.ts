import type { SchemeName } from "@bilin/stochastic-sim";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SelectionFlags } from "../../flags/search.js";

export interface SimulateFlags extends ModelFlags, SelectionFlags, OutFlags {
  readonly precision?: number;
  readonly scheme?: SchemeName;
  readonly stratonovich?: boolean;
  readonly step?: number;
  readonly burnIn?: number;
  readonly duration?: number;
  readonly paths?: number;
  readonly maxSteps?: number;
  readonly covariance?: boolean;
  readonly samples?: number;
  readonly replay?: readonly number[];
  readonly points?: number;
  readonly attack?: string;
  readonly terms?: number;
  readonly moments?: boolean;
}
