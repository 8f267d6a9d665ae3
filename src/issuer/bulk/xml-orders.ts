// An XML export -> a table with a row an order, whose headings are paths such as `@id` and `customer/name`.
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { loosely } from '../terms/slips.js';
import { TableBuilder } from './table.js';
import type { Table } from './table.js';
import { readXmlTree } from './xml-tree.js';
import type { Element } from './xml-tree.js';

const ORDER_NAMES =
  /^(order|sale|purchase|transaction|payment|invoice|subscription|renewal|licen[cs]e|row|record|bestellung|commande|pedido|ordine)$/;

/** All the elements at one path. */
interface Group {
  path: string;
  members: Element[];
}

function below(path: string, step: string): string {
  return path ? `${path}/${step}` : step;
}

function hasParts({ children, attributes }: Element): boolean {
  return children.length > 0 || attributes.length > 0;
}

function hasValues({ members }: Group): boolean {
  return members.some(({ children }) => children.some(({ text }) => text.trim()));
}

function groupsUnder({ path, members }: Group): Group[] {
  const groups = new Map<string, Group>();
  for (const child of members.flatMap(({ children }) => children)) {
    const group = groups.get(child.name) ?? { path: below(path, child.name), members: [] };
    group.members.push(child);
    groups.set(child.name, group);
  }
  return [...groups.values()].filter((group) => group.members.some(hasParts));
}

/** The outermost elements that are named like orders or repeat. A lone element with values of its own is one order. */
function findOrders(root: Element, { onWarning }: Warnings): Group {
  let passed: Group[] = [];
  let level: Group[] = [{ path: root.name, members: [root] }];
  let lone = level[0];
  while (level.length) {
    const named = level.filter(({ members }) => ORDER_NAMES.test(loosely(members[0]?.name ?? '')));
    const repeated = level.filter(({ members }) => members.length > 1);
    const [found, rival] = named.length ? named : repeated;
    // In a file of one order, what repeats is its items.
    if (found && lone && lone.members[0] !== root && hasValues(lone) && !/\/(order|row|record)$/i.test(found.path))
      break;
    if (found && rival)
      fail('invalid-table', `Both ${found.path} and ${rival.path} could be the orders. Keep one of them in the file.`);
    if (found) {
      const others = [...passed, ...level].filter(({ path }) => !`${found.path}/`.startsWith(`${path}/`));
      if (others.length)
        onWarning?.(`Read the orders in ${found.path}, and not ${others.map(({ path }) => path).join(', ')}.`);
      return found;
    }
    passed = passed.concat(level);
    const isWrapper = lone?.members[0]?.children.length === 1;
    level = level.flatMap(groupsUnder);
    if (isWrapper && level.length === 1) lone = level[0];
  }
  return lone ?? fail('invalid-table', 'There are no orders in this XML. Check the export.');
}

/** Adds each attribute and text under its path. `<meta name="Seats">3</meta>` is `meta[Seats]`, as in `import`. */
function collect(
  element: Element,
  path: string,
  leftOut: (child: Element) => boolean,
  into: Map<string, string[]>,
): void {
  const add = (name: string, text: string): void => {
    const values = into.get(name) ?? [];
    values.push(text);
    into.set(name, values);
  };
  const text = element.text.trim();
  const key =
    path && text && !element.children.length ? element.attributes.find(([name]) => name === 'name') : undefined;
  const own = key ? `${path}[${key[1]}]` : path;
  for (const attribute of element.attributes) if (attribute !== key) add(below(own, `@${attribute[0]}`), attribute[1]);
  if (text || (path && !hasParts(element))) add(own || element.name, text);
  for (const child of element.children) if (!leftOut(child)) collect(child, below(path, child.name), leftOut, into);
}

function valuesOf(order: Element, leftOut: (child: Element) => boolean): Map<string, string | string[]> {
  const values = new Map<string, string[]>();
  collect(order, '', leftOut, values);
  return new Map([...values].map(([path, texts]) => [path, texts.length === 1 ? texts.join('') : texts]));
}

/** The elements with parts of their own that repeat within an order, if `named` has a path into them. */
function itemsOf(order: Element, named: string[]): Element[] {
  const isNamed = ({ path, members }: Group): boolean =>
    members.some((item) =>
      [...valuesOf(item, () => false).keys()].some((step) =>
        named.some((name) => `/${order.name}/${path}/${step}`.endsWith(`/${name.replace(/^\/+/, '')}`)),
      ),
    );
  for (let level = groupsUnder({ path: '', members: [order] }); level.length; level = level.flatMap(groupsUnder)) {
    const items = level.find(
      (group) => group.members.length > 1 && group.members.every(({ text }) => !text.trim()) && isNamed(group),
    );
    if (items) return items.members;
  }
  return [];
}

/** An order gives a row for each of its items where `named`, the paths in the caller's options, leads into them. */
export function readXmlOrders(text: string, named: string[], warnings: Warnings): Table {
  const root = readXmlTree(text);
  if (root.name === 'Workbook') fail('invalid-table', 'This is an XML spreadsheet. Save it as CSV UTF-8 or .xlsx.');
  const { path, members } = findOrders(root, warnings);
  const builder = new TableBuilder();
  let row = 0;
  for (const order of members.filter(hasParts)) {
    const whole = valuesOf(order, () => false);
    // A path that the order has itself, such as @id, does not mean its items'.
    const items = new Set(
      itemsOf(
        order,
        named.filter((name) => !whole.has(name) || Array.isArray(whole.get(name))),
      ),
    );
    if (!items.size) builder.add(++row, whole);
    for (const item of items)
      builder.add(
        ++row,
        valuesOf(order, (child) => child !== item && items.has(child)),
      );
  }
  return { ...builder.table, rowPath: path };
}
