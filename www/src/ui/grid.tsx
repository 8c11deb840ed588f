// biome-ignore-all lint/a11y/useSemanticElements: a <table> cannot leave out the columns that are off screen
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid holds the focus and names its active cell
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys for all its cells
// A table of any size with fixed headers. Only what is in view is in the page.
import { printable } from "jenkins-authz/text";
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { isNarrow } from "../state/view";

const OVERSCAN = 4;
const COLUMN_WIDTH = 38;
const HEADER_HEIGHTS = { usual: 116, tall: 160 };
/** Characters in a column's label past which it needs the tall header. */
const LONG_LABEL = 26;
const LABELS_SAMPLED = 200;
const NARROW_HEADING_WIDTH = 160;
/** A generous width for one character of a row's heading, and for its icon and padding. */
const [CHARACTER_WIDTH, HEADING_PADDING] = [7.5, 56];

/** The rows and columns to draw, each from its first to just past its last. */
export interface Viewport {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface Cell {
  /** What a screen reader says, and the tooltip. */
  label: string;
  content?: ComponentChildren;
  class?: string;
}

interface Props<Row, Column> {
  label: string;
  rows: readonly Row[];
  /** With no `columnHeading`, the grid is a plain list of its row headings. */
  columns: readonly Column[];
  corner?: ComponentChildren;
  rowHeading: (row: Row) => Cell;
  columnHeading?: (column: Column) => Cell;
  cell?: (row: Row, column: Column) => Cell;
  onCell?: (row: Row, column: Column) => void;
  onRow?: (row: Row) => void;
  onViewport?: (viewport: Viewport) => void;
  /** Whenever this changes to a row's index, the grid moves there. */
  reveal?: number;
  rowHeight?: number;
  headingWidth?: number;
  isBusy?: boolean;
  empty: ComponentChildren;
}

const px = (length: number) => `${length}px`;
const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

/** The indexes from `start` to `end`, and `active` too, since a screen reader is told that it exists. */
function indexes(start: number, end: number, active: number): number[] {
  const range = Array.from({ length: Math.max(0, end - start) }, (_, offset) => start + offset);
  return active < 0 || range.includes(active) ? range : active < start ? [active, ...range] : [...range, active];
}

export function Grid<Row, Column>(props: Props<Row, Column>) {
  const { rows, columns, columnHeading } = props;
  if (rows.length === 0 || (columnHeading && columns.length === 0)) return <div class="empty">{props.empty}</div>;
  return <FilledGrid {...props} />;
}

function FilledGrid<Row, Column>(props: Props<Row, Column>) {
  const { rows, columns, columnHeading, rowHeight = 32 } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [seen, setSeen] = useState({ row: 0, column: 0, rows: 0, columns: 0, width: 0 });
  const [chosen, setChosen] = useState({ row: 0, column: columnHeading ? 0 : -1, isShown: false });

  const hasLongLabels = useMemo(
    () => columns.slice(0, LABELS_SAMPLED).some((column) => (columnHeading?.(column).label.length ?? 0) > LONG_LABEL),
    [columns],
  );
  const headerHeight = columnHeading ? HEADER_HEIGHTS[hasLongLabels && !isNarrow.value ? "tall" : "usual"] : 0;
  // The headings slant at 45°, so the last one overhangs by nearly the header's height.
  const [slantLength, overhang] = [Math.SQRT2 * (headerHeight - 20), headerHeight - 30];
  const longestHeading = useMemo(
    () => Math.max(...rows.slice(0, LABELS_SAMPLED).map((row) => props.rowHeading(row).label.length)),
    [rows],
  );
  // Long names take the room that the columns leave.
  const spare = columnHeading ? seen.width - columns.length * COLUMN_WIDTH - overhang : 0;
  const leastWidth = isNarrow.value ? NARROW_HEADING_WIDTH : (props.headingWidth ?? 250);
  const headingWidth = Math.floor(clamp(longestHeading * CHARACTER_WIDTH + HEADING_PADDING, leastWidth, spare));
  const active = { row: Math.min(chosen.row, rows.length - 1), column: Math.min(chosen.column, columns.length - 1) };
  const top = clamp(seen.row - OVERSCAN, 0, rows.length);
  const bottom = Math.min(rows.length, seen.row + seen.rows + OVERSCAN);
  const left = clamp(seen.column - OVERSCAN, 0, columns.length);
  const right = Math.min(columns.length, seen.column + seen.columns + OVERSCAN);

  function measure(): void {
    if (!scroller.current) return;
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = scroller.current;
    const next = {
      row: Math.floor(scrollTop / rowHeight),
      column: Math.floor(scrollLeft / COLUMN_WIDTH),
      rows: Math.max(1, Math.ceil((clientHeight - headerHeight) / rowHeight)),
      columns: Math.max(1, Math.ceil((clientWidth - headingWidth) / COLUMN_WIDTH)),
      width: clientWidth,
    };
    setSeen((old) => (JSON.stringify(old) === JSON.stringify(next) ? old : next));
  }

  function moveTo(toRow: number, toColumn: number): void {
    const [row, column] = [clamp(toRow, 0, rows.length - 1), clamp(toColumn, -1, columns.length - 1)];
    setChosen({ row, column, isShown: true });
    const box = scroller.current;
    if (!box) return;
    const [y, x] = [row * rowHeight, column * COLUMN_WIDTH];
    box.scrollTop = clamp(box.scrollTop, y + rowHeight + headerHeight - box.clientHeight, y);
    if (column >= 0) box.scrollLeft = clamp(box.scrollLeft, x + COLUMN_WIDTH + headingWidth - box.clientWidth, x);
  }

  function activate(rowIndex: number, columnIndex: number): void {
    moveTo(rowIndex, columnIndex);
    const [row, column] = [rows[rowIndex] as Row, columns[columnIndex] as Column];
    if (columnIndex < 0) props.onRow?.(row);
    else props.onCell?.(row, column);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { row, column } = active;
    const [page, isFar] = [Math.max(1, seen.rows - 1), event.ctrlKey || event.metaKey];
    const action = {
      ArrowUp: () => moveTo(row - 1, column),
      ArrowDown: () => moveTo(row + 1, column),
      ArrowLeft: () => moveTo(row, column - 1),
      ArrowRight: () => moveTo(row, column + 1),
      PageUp: () => moveTo(row - page, column),
      PageDown: () => moveTo(row + page, column),
      Home: () => moveTo(isFar ? 0 : row, 0),
      End: () => moveTo(isFar ? rows.length : row, columns.length),
      Enter: () => activate(row, column),
      " ": () => activate(row, column),
    }[event.key];
    if (!action || event.altKey) return;
    event.preventDefault();
    action();
  }

  // The explanation takes room from the grid when it opens, and must not cover the cell that it is about.
  const onResize = useRef(measure);
  onResize.current = () => {
    if (chosen.isShown && document.activeElement === scroller.current) {
      moveTo(active.row, active.column);
      scroller.current?.scrollIntoView({ block: "nearest" });
    }
    measure();
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => onResize.current?.());
    if (scroller.current) observer.observe(scroller.current);
    measure();
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => props.onViewport?.({ top, bottom, left, right }), [top, bottom, left, right]);
  useLayoutEffect(() => {
    if (props.reveal !== undefined && props.reveal >= 0) moveTo(props.reveal, active.column);
  }, [props.reveal]);

  const columnIndexes = indexes(left, right, active.column);
  const place = (column: number) => ({ left: px(headingWidth + column * COLUMN_WIDTH), width: px(COLUMN_WIDTH) });
  const headingStyle = { width: columnHeading ? px(headingWidth) : "100%" };
  const headerRows = columnHeading ? 1 : 0;
  const shared = ({ label, class: extra = "" }: Cell, row: number, column: number) => {
    const isActive = row === active.row && column === active.column;
    return {
      id: `${id}-${row}-${column + 1}`,
      class: `${column < 0 ? "grid-heading" : "grid-cell"} ${extra} ${isActive ? "is-active" : ""}`,
      title: printable(label),
      "aria-label": label,
      "aria-colindex": column + 2,
    };
  };

  return (
    <div
      ref={scroller}
      class={`grid ${chosen.isShown ? "has-choice" : ""} ${props.onRow ? "has-row-action" : ""}`}
      role="grid"
      tabIndex={0}
      aria-label={props.label}
      aria-rowcount={rows.length + headerRows}
      aria-colcount={columns.length + 1}
      aria-activedescendant={`${id}-${active.row}-${active.column + 1}`}
      aria-busy={props.isBusy ?? false}
      onScroll={measure}
      onKeyDown={onKeyDown}
    >
      <div
        class="grid-canvas"
        style={{
          height: px(headerHeight + rows.length * rowHeight),
          width: columnHeading ? px(headingWidth + columns.length * COLUMN_WIDTH + overhang) : "100%",
        }}
      >
        {columnHeading && (
          <div class="grid-header" role="row" aria-rowindex={1} style={{ height: px(headerHeight) }}>
            <div class="grid-corner" role="columnheader" aria-colindex={1} style={headingStyle}>
              {props.corner}
            </div>
            {columnIndexes.map((column) => {
              const { label, content, class: extra = "" } = columnHeading(columns[column] as Column);
              return (
                <div
                  key={column}
                  class={`grid-column ${extra} ${column === active.column ? "is-current" : ""}`}
                  role="columnheader"
                  aria-colindex={column + 2}
                  aria-label={label}
                  style={place(column)}
                >
                  <span title={printable(label)} style={{ width: px(slantLength) }}>
                    {content}
                  </span>
                </div>
              );
            })}
          </div>
        )}
        {indexes(top, bottom, active.row).map((row) => {
          const heading = props.rowHeading(rows[row] as Row);
          return (
            <div
              key={row}
              class={`grid-row ${row === active.row ? "is-current" : ""}`}
              role="row"
              aria-rowindex={row + 1 + headerRows}
              style={{ top: px(headerHeight + row * rowHeight), height: px(rowHeight) }}
            >
              <div
                role="rowheader"
                {...shared(heading, row, -1)}
                style={headingStyle}
                onClick={() => activate(row, -1)}
              >
                {heading.content}
              </div>
              {columnIndexes.map((column) => {
                const cell = props.cell?.(rows[row] as Row, columns[column] as Column) ?? { label: "" };
                return (
                  <div
                    key={column}
                    role="gridcell"
                    {...shared(cell, row, column)}
                    style={place(column)}
                    onClick={() => activate(row, column)}
                  >
                    {cell.content}
                  </div>
                );
              })}
            </div>
          );
        })}
      </div>
    </div>
  );
}
