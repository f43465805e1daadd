import { palette } from "../palette.js";

/** The widest window, in pixels, that shows a figure's narrow drawing. */
const phoneWidth = 560;

export const style = `
body { margin: 0; background: #fff; color: ${palette.ink}; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 800px; margin: 0 auto; padding: 24px 16px 48px; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.25; }
h2 { margin: 2em 0 0.5em; font-size: 1.2rem; break-after: avoid; }
a { color: ${palette.protected}; }
.good a, .bad a, .neutral a { color: inherit; }
.subtitle, figcaption, dt { color: ${palette.muted}; }
.subtitle { margin: 4px 0 10px; }
.lead { padding: 12px 16px; border-left: 4px solid ${palette.protected}; background: #f0f6fa; list-style: none; }
.lead li { margin: 6px 0; }
ul.lead { margin: 8px 0; }
.caution { margin: 10px 0; padding: 6px 16px; border-left: 4px solid ${palette.exposed}; background: #fdf6e7; font-size: 0.9rem; }
.aside, .place { color: ${palette.muted}; }
.aside { font-size: 0.85rem; }
.place + .name { font-weight: 600; }
.place { width: 1.5em; padding-right: 14px; }
dl { display: flex; flex-wrap: wrap; gap: 10px; }
dl div { flex: 1 1 140px; padding: 8px 12px; border: 1px solid #dde1e6; border-radius: 6px; }
dt, figcaption { font-size: 0.85rem; }
dd { margin: 0; font-size: 1.15rem; font-weight: 600; }
figure { margin: 20px 0; break-inside: avoid; }
.scroll { overflow-x: auto; }
figure svg { display: block; max-width: 100%; height: auto; margin: auto; }
figure .narrow { display: none; }
figure button { display: block; margin: 4px 0 0 auto; padding: 4px 10px; border: 1px solid #dde1e6; border-radius: 6px; background: none; color: ${palette.muted}; font: inherit; font-size: 0.8rem; cursor: pointer; }
summary { margin: 8px 0; font-size: 0.9rem; color: ${palette.protected}; cursor: pointer; }
li { margin: 4px 0; }
table { width: 100%; margin: 6px 0; border-collapse: collapse; font-size: 0.9rem; }
th, td { max-width: 26em; padding: 4px 8px; border-bottom: 1px solid #dde1e6; text-align: left; vertical-align: top; }
th { border-bottom-color: ${palette.muted}; vertical-align: bottom; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.long { min-width: 9em; }
th.number { max-width: 6.5em; }
td.number, td.name:not(.long), .good, .bad, .neutral { white-space: nowrap; }
.good { color: ${palette.protected}; font-weight: 600; }
.bad { color: ${palette.unstable}; font-weight: 600; }
.neutral { color: ${palette.muted}; font-weight: 600; }
pre { padding: 12px; border-radius: 6px; background: #f3f4f6; white-space: pre-wrap; }
@media screen and (max-width: ${phoneWidth}px) {
  figure:has(.narrow) .wide { display: none; }
  figure .narrow { display: block; }
  h1 { font-size: 1.4rem; }
  main { padding-top: 12px; }
  .subtitle, .caution, summary { font-size: 0.8rem; line-height: 1.35; }
  table { font-size: 0.85rem; line-height: 1.3; }
  th, td { padding: 3px 4px; }
  th.number { max-width: none; }
  .minor { display: none; }
  .number.name { text-align: left; }
  td.long { min-width: 0; }
  td.name { overflow-wrap: anywhere; }
  /* The small print runs on under the numbers to its right, but not under text, which may wrap. */
  td[data-aside]::after { content: attr(data-aside); display: block; width: calc(100vw - 80px); margin-right: -100vw; white-space: normal; color: ${palette.muted}; font-size: 0.72rem; font-weight: 400; }
  td[data-aside]:has(~ td:not(.number, .minor))::after { width: auto; margin-right: 0; }
  .good, .bad { white-space: normal; }
  ul { padding-left: 20px; }
  .lead, .caution { padding: 6px 10px; }
  .lead { font-size: 0.92rem; line-height: 1.4; }
}
@page { margin: 16mm; }
@media print {
  html { font-size: 13px; print-color-adjust: exact; }
  body { font-size: 1rem; }
  main { max-width: none; padding: 0; }
  figure button { display: none; }
  figure svg { max-height: 190mm; }
  .scroll { overflow: visible; }
  tr, li, dl, pre, .lead { break-inside: avoid; }
  h2 + p, summary { break-after: avoid; }
}
`;
