import { hasMagic } from "../archives/bytes.js";
import { zipHolds } from "../archives/zip.js";

/** A format that is recognised and not read. Taken for a table, it would give a wrong network. */
export interface RefusedFormat {
  /** Completes "it is …". */
  readonly title: string;
  readonly remedy: string;
  readonly extensions?: readonly string[];
  readonly magic?: (bytes: Uint8Array, extension: string) => boolean;
  /** Matches the first 65,536 characters of its text. */
  readonly signature?: RegExp;
  /** Matches the path of a file by which an archive of this format is known. */
  readonly member?: RegExp;
}

const toEdges = "Export it as GraphML, or its edges as CSV.";
const toCsv = "Save the table as CSV.";
const toGrid = "Export the grid as a MATPOWER case or as PSS/E .raw.";
const toGeoJson = "Save the layer of lines as GeoJSON, with QGIS or ogr2ogr.";
const unpack = "Unpack it first. Only gzip, zip and tar are unpacked here.";

function startsWith(...magics: string[]): (bytes: Uint8Array) => boolean {
  return (bytes) => magics.some((magic) => hasMagic(bytes, magic));
}

/** An XML document whose root element has this name. */
function xml(root: string): RegExp {
  return new RegExp(String.raw`^\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?(?:${root})[\s>]`);
}

// prettier-ignore
const binary: readonly RefusedFormat[] = [
  { title: "an old .xls workbook, or one with a password", magic: startsWith("\xd0\xcf\x11\xe0"), remedy: "Save it as an open .xlsx workbook or as CSV." },
  { title: "a binary .xlsb workbook", magic: (bytes) => zipHolds(bytes, /^xl\/workbook\.bin$/), remedy: "Save it as .xlsx or CSV." },
  { title: "an OpenDocument file, such as .ods", magic: (bytes) => zipHolds(bytes, /^META-INF\/manifest\.xml$/), remedy: "Save it as .xlsx or CSV." },
  { title: "a Word document", magic: (bytes) => zipHolds(bytes, /^word\/document\.xml$/), remedy: toCsv },
  { title: "an Apple Numbers document", extensions: ["numbers"], magic: (bytes) => zipHolds(bytes, /\.iwa$/), remedy: toCsv },
  { title: "a Cytoscape session", magic: (bytes) => zipHolds(bytes, /^CytoscapeSession/), remedy: toEdges },
  { title: "a Gephi project", magic: (bytes) => zipHolds(bytes, /^Project_xml$/), remedy: "Export it as GEXF." },
  { title: "a PyTorch file", magic: (bytes) => zipHolds(bytes, /\/data\.pkl$/), remedy: "Save the array with numpy.save." },
  { title: "a MATLAB 7.3 file", magic: (bytes) => hasMagic(bytes, "MATLAB 7.3") || hasMagic(bytes, "\x00\x02IM", 124), remedy: "Save it again with save(name, '-v7')." },
  { title: "a MATLAB file of version 4", magic: (bytes, extension) => extension === "mat" && bytes[2] === 0 && bytes[3] === 0, remedy: "Save it again with save(name, '-v7')." },
  { title: "an HDF5 or NetCDF file", magic: startsWith("\x89HDF", "CDF\x01", "CDF\x02"), remedy: "Save the matrix as .npy, or the edges as CSV." },
  { title: "a Parquet file", magic: startsWith("PAR1\x15"), remedy: toCsv },
  { title: "an Arrow or Feather file", magic: startsWith("ARROW1\0", "FEA1\0"), remedy: toCsv },
  { title: "a SQLite database or GeoPackage", magic: startsWith("SQLite format 3\0"), remedy: "Save its table as CSV, or its layer of lines as GeoJSON." },
  { title: "a Python pickle", extensions: ["pkl", "pickle", "gpickle"], magic: startsWith("\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"), remedy: "Save the matrix as .npy, or the graph as GraphML." },
  { title: "an R data file", extensions: ["rds", "rda", "rdata"], magic: startsWith("RDX2\n", "RDX3\n", "X\n\0\0\0"), remedy: "Save it with write.csv or igraph's write_graph." },
  { title: "a graph-tool file", magic: startsWith("\xe2\x9b\xbe gt"), remedy: toEdges },
  { title: "a shapefile", extensions: ["shp", "shx", "dbf"], member: /\.shp$/i, remedy: toGeoJson },
  { title: "an OpenStreetMap extract", extensions: ["pbf", "osm"], signature: xml("osm"), remedy: "Make a graph of it, as OSMnx does, and save that as GraphML." },
  { title: "a PowerWorld case", extensions: ["pwb", "aux"], signature: /^DATA \((?:Bus|Branch)\b/im, remedy: toGrid },
  { title: "a binary PSS/E or SPSS file", extensions: ["sav"], remedy: "Export it as PSS/E .raw, or as CSV." },
  { title: "a PDF document", magic: startsWith("%PDF-"), remedy: toCsv },
  { title: "a picture", magic: startsWith("\x89PNG", "\xff\xd8\xff", "GIF89a"), signature: xml("svg"), remedy: "Give the data that it was drawn from." },
  { title: "packed with bzip2", magic: (bytes) => hasMagic(bytes, "BZh") && hasMagic(bytes, "1AY&SY", 4), remedy: unpack },
  { title: "packed with xz", magic: startsWith("\xfd7zXZ"), remedy: unpack },
  { title: "packed with Zstandard", magic: startsWith("\x28\xb5\x2f\xfd"), remedy: unpack },
  { title: "a 7-Zip or RAR archive", magic: startsWith("7z\xbc\xaf", "Rar!\x1a"), remedy: unpack },
];

// prettier-ignore
const text: readonly RefusedFormat[] = [
  { title: "a Git LFS pointer, not the data", signature: /^version https:\/\/git-lfs/, remedy: "Fetch the file with git lfs pull." },
  { title: 'a web page ("html")', signature: /^\s*<(?:!doctype html|html)\b/i, remedy: "Download the raw file, and not the page that shows it." },
  { title: "an LGL file", extensions: ["lgl"], remedy: toEdges },
  { title: "a UCINET DL file", extensions: ["dl"], signature: /^\s*dl[\s,]+(?:n[rcm]? ?=|n \d|format\b)/i, remedy: "Export it as a Pajek file or as CSV." },
  { title: "a NetDraw VNA file", extensions: ["vna"], signature: /^\s*\*(?:node|tie) data\b/i, remedy: toEdges },
  { title: "a Network Workbench file", extensions: ["nwb"], signature: /^id\*int\b/m, remedy: toEdges },
  { title: "a Tulip file", extensions: ["tlp"], signature: /^\s*\(tlp\b/, remedy: toEdges },
  { title: "a LEDA graph", extensions: ["gw", "lgr", "leda"], signature: /^LEDA\.GRAPH\b/m, remedy: toEdges },
  { title: "a LEMON graph", extensions: ["lgf"], signature: /^@nodes\s*\n\s*label\b/m, remedy: toEdges },
  { title: "a graph6 or sparse6 file", extensions: ["g6", "s6", "d6", "graph6", "sparse6"], signature: /^>>(?:di)?(?:graph|sparse)6<</, remedy: toEdges },
  { title: "a Harwell-Boeing or Rutherford-Boeing matrix", extensions: ["hb", "rb", "rua", "rsa", "psa", "pua"], signature: /^.*\n[ \d]+\n[rpci][suhzr][ae] +\d+ +\d+ +\d+.*\n *\(/i, remedy: "Use its Matrix Market form." },
  { title: "an hMETIS hypergraph", extensions: ["hgr"], remedy: "Replace each hyperedge by ordinary edges." },
  { title: "a TSPLIB file", extensions: ["tsp", "atsp", "vrp", "hcp"], signature: /^ *(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b/m, remedy: toEdges },
  { title: "a SteinLib file", extensions: ["stp"], signature: /^\s*(?:33D32945|SECTION Graph\b)/i, remedy: toEdges },
  { title: "an SNDlib file", signature: /^\s*\?SNDlib\b|^NODES \(\s*$/m, remedy: "Use its GML form, or save its links as CSV." },
  { title: "a REPETITA topology", signature: /^NODES \d+\s*\nlabel\b/, remedy: "Save the table below EDGES as CSV." },
  { title: "a BRITE topology", extensions: ["brite"], signature: /^Topology: \( *\d+ Nodes/, remedy: toEdges },
  { title: "a Rocketfuel map", extensions: ["cch"], signature: /^\d+ @\S+ .*\(\d+\).*-> /, remedy: "Use the weights or latencies file of the same network." },
  { title: "a grid in the IEEE Common Data Format", extensions: ["cdf"], signature: /^BUS DATA FOLLOWS/m, remedy: toGrid },
  { title: "a PSLF case", extensions: ["epc"], signature: /^bus data +\[ *\d+\]/m, remedy: toGrid },
  { title: "a UCTE grid", extensions: ["uct", "ucte"], signature: /^##C[^]*^##N/m, remedy: toGrid },
  { title: "a DGS file, of PowerFactory or GraphStream", extensions: ["dgs", "pfd"], signature: /^\$\$General;|^DGS00\d$/m, remedy: "Export a grid as a MATPOWER case, and a graph as GraphML." },
  { title: "an OpenDSS circuit", extensions: ["dss"], signature: /^new +"?(?:object=)?(?:circuit|line|linecode)\..*=/im, remedy: toGrid },
  { title: "a GridLAB-D model", extensions: ["glm"], signature: /^module powerflow\b/m, remedy: toGrid },
  { title: "a PYPOWER case or other Python code", extensions: ["py"], signature: /^\s*ppc(?:\[["']\w+["']\])? *= /m, remedy: "Save the grid as a MATPOWER case, with scipy.io.savemat(name, {'mpc': ppc})." },
  { title: "a grid in CIM or CGMES", member: /_(?:EQ|TP|SSH)(?:_[^/]*)?\.(?:xml|zip)$/, signature: /^\s*<[^]{0,3000}xmlns:cim=/, remedy: toGrid },
  { title: "a PSAT case", signature: /^Bus\.con *= *\[/m, remedy: toGrid },
  { title: "a PSS/E .rawx file", extensions: ["rawx"], signature: /^\s*\{[^]{0,300}"network"\s*:\s*\{\s*"caseid"/, remedy: "Save the case as .raw." },
  { title: "PSS/E dynamic data", extensions: ["dyr"], remedy: "Give the grid's .raw file, and pass this one with `dyr`." },
  { title: "a SWMM model", signature: /^\[(?:CONDUITS|SUBCATCHMENTS|OUTFALLS)\]/m, remedy: "Export its conduits as CSV." },
  { title: "an Abaqus model", signature: /^\*(?:heading|element, *type)\b/im, remedy: "Export its stiffness matrix in Matrix Market form." },
  { title: "a SPICE netlist", extensions: ["cir", "spice", "ckt"], remedy: toEdges },
  { title: "a TNTP table of trips", signature: /^<TOTAL OD FLOW>/m, remedy: "Give the network's _net.tntp file." },
  { title: "an Octave text file", signature: /^(?:# Created by Octave.*\n)?# name: \w+\n# type: /, remedy: "Save it again with save -v7." },
  { title: "a Boolean network", extensions: ["bnet"], signature: /^targets, *factors\b/im, remedy: "Export its interaction graph as SIF." },
  { title: "a GMT file of gene sets", extensions: ["gmt"], remedy: toEdges },
  { title: "an OBO ontology", extensions: ["obo"], signature: /^format-version: \d/, remedy: toEdges },
  { title: "a Newick or NEXUS tree", extensions: ["nwk", "newick", "nex", "nexus"], signature: /^#NEXUS\b/, remedy: toEdges },
  { title: "RDF, such as CIM or BioPAX", extensions: ["ttl", "nt", "rdf", "owl"], signature: new RegExp(`^@prefix .*: *<|${xml("RDF").source}`), remedy: "Export a grid as a MATPOWER case, a pathway as SIF, and other graphs as CSV." },
  { title: "an SBML model", extensions: ["sbml"], signature: xml("sbml"), remedy: "Export its interaction graph as SIF, or its Jacobian as a system file." },
  { title: "a KGML or GPML pathway", extensions: ["kgml", "gpml"], signature: xml("[Pp]athway"), remedy: "Export it as SIF or GraphML." },
  { title: "an XGMML file", extensions: ["xgmml"], signature: /^\s*<[^]{0,2000}cs\.rpi\.edu\/XGMML/, remedy: toEdges },
  { title: "a GXL file", extensions: ["gxl"], signature: xml("gxl"), remedy: toEdges },
  { title: "a TopoJSON, KML or GPX map", extensions: ["kml", "gpx", "topojson"], signature: /^\s*\{[^[]{0,500}"type"\s*:\s*"Topology"/, remedy: toGeoJson },
  { title: "a GTFS timetable", member: /(?:^|\/)stop_times\.txt$/i, signature: /^(?=.*\btrip_id\b)(?=.*\bstop_sequence\b)/, remedy: "Make a table of the stops that follow each other on a trip, and save it as CSV." },
  { title: "a network in the XML of SUMO, MATSim, SNDlib or PowSyBl", signature: xml("net|network"), remedy: "Save its links as CSV or GeoJSON." },
  { title: "a Cytoscape CX file", extensions: ["cx", "cx2"], signature: /^\s*\[\s*\{\s*"(?:numberVerification|CXVersion)"/, remedy: toEdges },
  { title: "a Mermaid diagram", extensions: ["mmd"], signature: /^\s*(?:graph|flowchart) (?:TD|TB|BT|LR|RL);? *\n(?!\s*[{[])/, remedy: toEdges },
  { title: "a YAML document", extensions: ["yaml", "yml"], remedy: "Convert it to JSON." },
  { title: "a SQL or Cypher script", extensions: ["sql", "cypher"], remedy: toCsv },
];

export const refusedFormats: readonly RefusedFormat[] = [...binary, ...text];
