import { useState } from "preact/hooks";
import type { Viewport } from "../ui/grid";
import { useAnswer } from "./use-answer";

/**
 * Asks for the cells of a grid that are in view. Answers are kept by their row and column, and by `topic`, so that a
 * late one never shows under another heading.
 */
export function useCells<Row, Column, Cell>(
  rows: readonly Row[],
  columns: readonly Column[],
  topic: unknown,
  ask: (rows: Row[], columns: Column[]) => Promise<Cell[][]>,
) {
  const [{ top, bottom, left, right }, onViewport] = useState<Viewport>({ top: 0, bottom: 0, left: 0, right: 0 });
  const { value, isStale } = useAnswer(async () => {
    const [someRows, someColumns] = [rows.slice(top, bottom), columns.slice(left, right)];
    const table = await ask(someRows, someColumns);
    const byColumn = (cells: Cell[] = []) => new Map(someColumns.map((column, index) => [column, cells[index]]));
    return { topic, cells: new Map(someRows.map((row, index) => [row, byColumn(table[index])])) };
  }, [rows, columns, topic, top, bottom, left, right]);
  const cells = value && value.topic === topic ? value.cells : undefined;
  return { cellAt: (row: Row, column: Column) => cells?.get(row)?.get(column), onViewport, isStale };
}
