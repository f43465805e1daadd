import { describeInput, readInput, type Input, type ModelSettings } from "@bilin/graph";

/** US airports and their routes, as CSV. */
export interface AirportData {
  /** Where they come from, in words. */
  readonly source: string;
  /** With the columns origin and destination. */
  readonly routes: string;
  /** With the columns id, latitude and longitude. */
  readonly places: string;
}

/**
 * The 20 airports with the most neighbours, unweighted and undirected. Three are disturbed: ATL,
 * DEN and IAD, with the first of the others standing in for any that the data leave out.
 */
export async function busiestAirports({
  routes,
  places,
}: AirportData): Promise<{ input: Input; settings: ModelSettings }> {
  const encoder = new TextEncoder();
  const input = await readInput(encoder.encode(routes), {
    name: "US airports",
    format: "csv",
    header: true,
    directed: false,
    nodes: encoder.encode(places),
  });
  const shape = { top: 20, unweighted: true };
  const names = describeInput(input, shape).network?.nodes.map(({ name }) => name) ?? [];
  const preferred = ["ATL", "DEN", "IAD"].filter((name) => names.includes(name));
  return {
    input,
    settings: { ...shape, disturb: [...new Set([...preferred, ...names])].slice(0, 3) },
  };
}
