import type { AirportData } from "@bilin/paper";
import places from "../../../../../examples/us-airports-nodes.csv";
import routes from "../../../../../examples/us-airports.csv";

export const bundledAirports: AirportData = {
  source:
    "the routes flown in 2008 (US Bureau of Transportation Statistics, by way of vega-datasets). " +
    "The paper used a snapshot of OpenFlights",
  routes,
  places,
};
