import { exportAnswer, InputError } from "@bilin/engine";
import { checkExport } from "@bilin/graph/internal";
import type { NamedSystem } from "@bilin/model";
import { reportFigure, reportPage, type Outcome, type Position } from "@bilin/report";
import { commandOf } from "../command.js";
import { hasChoice } from "../decision.js";
import { byId, element } from "../dom.js";
import type { Parts, SolvedModel } from "../messages.js";
import type { Question } from "../question.js";
import type { Panel, Store, View } from "../state.js";
import { isUntested } from "./answer.js";

/** A PNG has this many pixels for each of the figure's, so that it stays sharp in print. */
const PNG_SCALE = 3;

interface Format {
  readonly label: string;
  readonly extension: string;
  /** Default: for any answer. */
  isOffered?(selection: Parts["selection"]): boolean;
  write(selection: Parts["selection"], view: View): Blob | Promise<Blob>;
}

function outcomeOf({ decision }: Parts["selection"], { current }: View): Outcome {
  if (decision.kind !== "protect") return decision;
  const { scores, curve: sweep, defence } = current;
  return { ...decision, ranking: scores?.ranking, gains: scores?.gains, sweep, defence };
}

/** The model that the answer's indices refer to, and its nodes' positions if it is the one on the screen. */
function subjectOf(
  { model, firstScenario }: Parts["selection"],
  { current }: View,
): { model: NamedSystem; positions?: readonly Position[] } {
  return firstScenario ? { model: firstScenario } : { model, positions: current.shape?.positions };
}

function figureOf(selection: Parts["selection"], view: View): string {
  const { model, positions } = subjectOf(selection, view);
  return reportFigure(model, outcomeOf(selection, view), { positions });
}

function writeReport(selection: Parts["selection"], view: View): Blob {
  const { model, positions } = subjectOf(selection, view);
  const options = { command: commandOf(view.question), positions };
  return new Blob([reportPage(model, outcomeOf(selection, view), options)], { type: "text/html" });
}

async function writePng(selection: Parts["selection"], view: View): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(figureOf(selection, view))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext("2d")!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

function tableFormat(label: string, extension: "csv" | "xlsx" | "geojson"): Format {
  async function write(selection: Parts["selection"], view: View): Promise<Blob> {
    const { model } = subjectOf(selection, view);
    const content = await exportAnswer({ model, result: selection.decision.result }, extension);
    return new Blob([content]);
  }
  const isOffered = (selection: Parts["selection"]): boolean =>
    hasChoice(selection) && (extension !== "geojson" || hasCoordinates(selection.model));
  return { label, extension, isOffered, write };
}

function hasCoordinates({ network }: SolvedModel): boolean {
  try {
    checkExport(network, "geojson", "edge");
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const report: Format = { label: "Export report", extension: "html", write: writeReport };

const formats: readonly Format[] = [
  report,
  {
    label: "Figure (SVG)",
    extension: "svg",
    write: (selection, view) => new Blob([figureOf(selection, view)], { type: "image/svg+xml" }),
  },
  { label: "Figure (PNG)", extension: "png", write: writePng },
  tableFormat("Edges (CSV)", "csv"),
  tableFormat("Edges (Excel)", "xlsx"),
  tableFormat("Map (GeoJSON)", "geojson"),
];

/** `grid-${kind}` for `data/grid.csv`, so that an export is never named like its input. */
function stemOf(name: string, kind: string): string {
  const stem = name.replace(/^.*\/|\.[a-z]\w*$/gi, "").replace(/[^\p{L}\p{N}]+/gu, "-");
  return `${stem}-${kind}`.replace(/-+/g, "-");
}

async function download(format: Format, view: View): Promise<void> {
  const selection = view.current.selection!;
  const href = URL.createObjectURL(await format.write(selection, view));
  const name = `${stemOf(view.question.source.name, selection.decision.kind)}.${format.extension}`;
  element("a", { href, download: name }).click();
  // The browser reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Only a current answer can be saved. A report waits until the assumptions have been tested. */
export function mountExport(store: Store): Panel {
  const buttons = formats.map(({ label }, i) =>
    element("button", { className: i === 0 ? "primary" : "" }, label),
  );
  byId("export").append(...buttons);
  /** The question whose report is to be saved as soon as it is complete. */
  let awaited: Question | undefined;

  function save(format: Format, view: View): void {
    download(format, view).catch((error: unknown) => store.fail(String(error)));
  }
  function requestReport(view: View): void {
    const { question, current } = view;
    const robustness = question.options.robustness ?? true;
    const needsTest = robustness && !question.aim && (!current.defence || isUntested(current));
    if (!needsTest) return save(report, view);
    awaited = { ...question, options: { ...question.options, robustness } };
    store.ask(awaited);
  }

  return (view) => {
    const { question, activity, current } = view;
    if (awaited === question && current.defence) save(report, view);
    if (awaited !== question || current.defence || activity.kind !== "working") awaited = undefined;
    buttons[0].textContent = awaited ? "Testing the assumptions…" : report.label;
    formats.forEach((format, i) => {
      const { selection } = current;
      buttons[i].disabled = !selection || format.isOffered?.(selection) === false;
      buttons[i].onclick = () => (format === report ? requestReport(view) : save(format, view));
    });
  };
}
