import { listed } from '../messages/listed.js';

/** JSON can also give a boolean or a list of text. Any other structure fits no term, and only tells rows apart. */
export type Cell = string | boolean | string[] | { structure: unknown };

/** The cells are held as one string, which takes a third of the memory. */
export class Row<Value extends Cell = Cell> {
  private readonly packed: string;

  constructor(
    /** As a spreadsheet numbers it: a quoted line break does not start a new row. */
    readonly row: number,
    cells: Value[],
  ) {
    this.packed = JSON.stringify(cells);
  }

  get cells(): Value[] {
    return JSON.parse(this.packed) as Value[];
  }
}

export interface Fault {
  row: number;
  message: string;
}

export interface Table {
  header: string[];
  rows: Row[];
  /** Rows that could not be read. They are not in `rows`. */
  faults: Fault[];
  /** In XML, the path of the element that is a row. The headings are paths from there. */
  rowPath?: string;
  /** In a workbook, the columns that hold numbers with a fraction, which have lost their final zeros. */
  fractional?: Set<number>;
}

export type Cells = readonly (Cell | undefined)[];

/** A cell as trimmed text, for comparing. Empty for a column that the file lacks. */
export function textAt(cells: Cells, index: number | undefined): string {
  const cell = index === undefined ? '' : (cells[index] ?? '');
  if (typeof cell === 'object') return Array.isArray(cell) ? cell.join('; ') : '';
  // Shops write ="007" to stop Excel from dropping the zeros.
  return String(cell)
    .trim()
    .replace(/^="([^"]*)"$/, '$1');
}

/** Makes a table of records whose values have names, as in JSON and XML. */
export class TableBuilder {
  readonly table: Table = { header: [], rows: [], faults: [] };
  private readonly columns = new Map<string, number>();

  add(row: number, named: Map<string, Cell>): void {
    const cells: (Cell | undefined)[] = [];
    for (const [name, cell] of named) {
      const index = this.columns.get(name) ?? this.table.header.push(name) - 1;
      this.columns.set(name, index);
      cells[index] = cell;
    }
    this.table.rows.push(
      new Row(
        row,
        Array.from(cells, (cell = '') => cell),
      ),
    );
  }
}

/** The first few of many rows, for a message. */
export function listRows(rows: number[], most: number = 5): string {
  return `${rows.length === 1 ? 'row' : 'rows'} ${listed(rows, most)}`;
}

/** Gathers rows under what there is to say of them, so that each thing is said once. */
export class RowNotes extends Map<string, number[]> {
  add(note: string, row: number): void {
    const rows = this.get(note) ?? [];
    rows.push(row);
    this.set(note, rows);
  }
}
