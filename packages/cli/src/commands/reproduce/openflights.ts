import { join } from "node:path";
import { writeCsv, type Loader } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import type { AirportData } from "@bilin/paper";
import Papa from "papaparse";

async function readRows(load: Loader, file: string, columns: number): Promise<string[][]> {
  const text = new TextDecoder().decode(await load(file)).replace(/\r\n?/g, "\n");
  const { data } = Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: "greedy" });
  const short = data.findIndex((row) => row.length < columns);
  if (short < 0) return data;
  throw new InputError(
    "bad-openflights",
    `${file}: row ${short + 1} has ${data[short].length} columns, and needs at least ${columns}. ` +
      `Give the file as OpenFlights publishes it.`,
  );
}

/** The routes between US airports in a folder of OpenFlights files. Airports go by IATA code. */
export async function readOpenFlights(folder: string, load: Loader): Promise<AirportData> {
  const places = (await readRows(load, join(folder, "airports.dat"), 8))
    .filter(([, , , country, code]) => country === "United States" && /^\w{3}$/.test(code))
    .map(
      ([, , , , code, , latitude, longitude]) =>
        [code, Number(latitude), Number(longitude)] as const,
    );
  const codes = new Set(places.map(([code]) => code));
  const routes = (await readRows(load, join(folder, "routes.dat"), 6))
    .map(([, , origin, , destination]) => [origin, destination])
    .filter((ends) => ends.every((code) => codes.has(code)));
  if (routes.length === 0) {
    throw new InputError(
      "bad-openflights",
      `${folder}: routes.dat has no route between two airports that airports.dat puts in the ` +
        `United States. Give both files as OpenFlights publishes them.`,
    );
  }
  const served = new Set(routes.flat());
  return {
    source:
      "your OpenFlights files (openflights.org, Open Database License). The paper's snapshot may differ",
    routes: writeCsv(["origin", "destination"], routes),
    places: writeCsv(
      ["id", "latitude", "longitude"],
      places.filter(([code]) => served.delete(code)),
    ),
  };
}
