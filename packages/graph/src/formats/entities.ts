/** The names of the characters 160 to 255 of ISO 8859-1, in order. GML writes those as entities. */
const latin1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr
  deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest
  Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml
  ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig
  agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml
  eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`;

/** The Greek alphabet in the order of Unicode, which names of genes and proteins draw on. */
const greek = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
  sigmaf sigma tau upsilon phi chi psi omega`;

function inOrder(names: string, first: number): [string, string][] {
  return names.split(/\s+/).map((name, offset) => [name, String.fromCodePoint(first + offset)]);
}

const entities = new Map([
  ...inOrder(latin1, 0xa0),
  ...inOrder(greek, 0x3b1),
  ...inOrder(
    greek.replace(/\b\w/g, (letter) => letter.toUpperCase()),
    0x391,
  ),
  ...Object.entries({ amp: "&", quot: '"', lt: "<", gt: ">", apos: "'", euro: "€", hellip: "…" }),
  ...Object.entries({ OElig: "Œ", oelig: "œ", Scaron: "Š", scaron: "š", Zcaron: "Ž", zcaron: "ž" }),
  ...Object.entries({
    Yuml: "Ÿ",
    ndash: "–",
    mdash: "—",
    lsquo: "‘",
    rsquo: "’",
    ldquo: "“",
    rdquo: "”",
  }),
]);

/** Replaces entities such as &ouml; and &#246; by their characters. Unknown ones stay as they are. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]+\d{0,2});/gi, (whole, name: string) => {
    const code = name[0] === "#" ? Number(`0${name.slice(1)}`) : Infinity;
    return code <= 0x10ffff ? String.fromCodePoint(code) : (entities.get(name) ?? whole);
  });
}
