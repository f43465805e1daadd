import { formatNumber } from "@bilin/report/format";
import { element, fill } from "../dom.js";
import { search } from "../search.js";

/** How many rows are added at a time. */
const PAGE = 50;

export interface Row {
  /** What its button does. */
  readonly action: string;
  readonly badge?: string;
  readonly figure?: string;
}

export interface Rows {
  /** Every item, in the order to list them. */
  readonly order: readonly number[];
  /** How many the user has picked. */
  readonly picked: number;
  readonly caption: string;
  name(item: number): string;
  row(item: number): Row;
}

export interface ListActions {
  toggle(item: number): void;
  clear(): void;
  highlight(item?: number): void;
  inspect(item: number): void;
  reveal(item: number): void;
}

/**
 * A searchable list with a button in each row. It is one stop for the Tab key, with the arrow keys inside.
 * It keeps its order while it is in use, so that no row moves from under the user.
 */
export class PickList {
  private readonly search: HTMLInputElement;
  private readonly clear = element("button");
  private readonly caption = element("p", { className: "hint" });
  private readonly body = element("div", { className: "rows", tabIndex: -1 });
  private readonly more = element("button");
  private rows?: Rows;
  private shown: number[] = [];
  private length = PAGE;

  constructor(
    root: HTMLElement,
    title: string,
    private readonly actions: ListActions,
  ) {
    const label = `Find ${root.ariaLabel?.toLowerCase()}`;
    this.search = element("input", { type: "search", placeholder: label, ariaLabel: label });
    const toolbar = element("div", { className: "toolbar" }, this.search, this.clear);
    fill(root, element("h2", {}, title), toolbar, this.caption, this.body, this.more);
    this.search.oninput = () => this.arrange(PAGE);
    this.more.onclick = () => {
      const next = this.shown.length;
      this.arrange(this.length + PAGE);
      this.buttons()[next].focus();
    };
    this.clear.onclick = () => {
      this.search.focus();
      actions.clear();
    };
    this.body.onkeydown = (event) => this.move(event);
    this.body.onmouseleave = () => actions.highlight();
  }

  /** Forgets the search, for another network. */
  reset(): void {
    this.search.value = "";
    this.rows = undefined;
    this.arrange(PAGE);
  }

  show(rows: Rows): void {
    this.rows = rows;
    if (this.body.contains(document.activeElement)) this.update(rows);
    else this.arrange(this.length);
  }

  private buttons(): HTMLButtonElement[] {
    return [...this.body.querySelectorAll("button")];
  }

  private move(event: KeyboardEvent): void {
    const buttons = this.buttons();
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    if (event.key === "ArrowRight" && at >= 0) this.actions.inspect(this.shown[at]);
    const moves = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 };
    if (!(event.key in moves)) return;
    event.preventDefault();
    buttons[moves[event.key as keyof typeof moves]]?.focus();
  }

  private arrange(length: number): void {
    const { rows } = this;
    const found = rows ? search(this.search.value, rows.order, (item) => rows.name(item)) : [];
    this.length = length;
    this.shown = found.slice(0, length);
    fill(this.body, ...this.shown.map((item, i) => this.line(item, i === 0)));
    if (rows && found.length === 0)
      fill(this.body, element("p", { className: "hint" }, "None found."));
    this.more.hidden = found.length <= length;
    this.more.textContent = `Show more (${formatNumber(found.length - length)} left)`;
    this.update(rows);
  }

  private line(item: number, isFirst: boolean): HTMLElement {
    const { actions } = this;
    const button = element("button", { tabIndex: isFirst ? 0 : -1 });
    button.onclick = () => actions.toggle(item);
    button.onblur = () => actions.highlight();
    button.onfocus = () => {
      for (const other of this.buttons()) other.tabIndex = other === button ? 0 : -1;
      actions.reveal(item);
      actions.highlight(item);
    };
    const name = element("span", { className: "name", onclick: () => actions.inspect(item) });
    const cells = [name, element("span", { className: "badge" }), element("small"), button];
    const onmouseenter = (): void => actions.highlight(item);
    return element("div", { className: "row", onmouseenter }, ...cells);
  }

  private update(rows?: Rows): void {
    this.caption.textContent = rows?.caption ?? "";
    this.clear.textContent = rows?.picked ? `Clear ${rows.picked}` : "Clear";
    this.clear.disabled = !rows?.picked;
    if (!rows) return;
    this.buttons().forEach((button, i) => {
      const row = rows.row(this.shown[i]);
      const [name, badge, figure] = button.parentElement!.children as Iterable<HTMLElement>;
      name.textContent = rows.name(this.shown[i]);
      button.textContent = row.action;
      button.ariaLabel = `${row.action} ${name.textContent}`;
      badge.textContent = row.badge ?? "";
      badge.hidden = !row.badge;
      figure.textContent = row.figure ?? "";
    });
  }
}
