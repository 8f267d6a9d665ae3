// The list's address says all that it shows, so that it can be linked to.
import { isSort } from '../../../issuer/ledger/catalog.js';
import type { Sort } from '../../../issuer/ledger/catalog.js';
import type { Selection, Standing } from '../../../issuer/ledger/selection.js';
import type { Form } from '../frame.js';
import { urlOf } from './layout.js';
import type { Screen } from './layout.js';

export const STANDINGS: Record<Standing, string> = {
  running: 'Running',
  trial: 'Trials',
  ending: 'Ending soon',
  'in-use': 'With seats in use',
  grace: 'In grace period',
  'not-started': 'Not started',
  expired: 'Expired',
  revoked: 'Revoked',
};

export const NEWEST_FIRST = '-issued';

export interface ListQuery {
  selection: Selection;
  sort: Sort;
  /** From 1. */
  page: number;
}

/** An empty field means any product or plan, so a name comes after this mark, and the mark alone means none. */
const IS = 'is:';

export function nameChoice(name: string | undefined): string | undefined {
  return name === undefined ? undefined : IS + name;
}

function chosenName(choice: string | undefined): string | undefined {
  return choice?.startsWith(IS) ? choice.slice(IS.length) : choice;
}

function month(text: string = ''): string | undefined {
  return /^[1-9]\d{3}-(0[1-9]|1[0-2])$/.test(text) ? text : undefined;
}

/** What cannot be read is left out, and the page shows which filters hold. */
export function readListQuery(query: Form): ListQuery {
  const { search, status = '', after, sort = after === undefined ? NEWEST_FIRST : 'number', page = '' } = query;
  return {
    selection: {
      search,
      status: Object.hasOwn(STANDINGS, status) ? (status as Standing) : undefined,
      product: chosenName(query.product),
      plan: chosenName(query.plan),
      issued: month(query.issued),
      expires: month(query.expires),
      after,
    },
    sort: isSort(sort) ? sort : NEWEST_FIRST,
    page: /^[1-9]\d{0,8}$/.test(page) ? Number(page) : 1,
  };
}

export function listUrl(
  screen: Screen,
  selection: Selection,
  { sort, page = 1, route = 'licenses' }: { sort?: Sort; page?: number; route?: string } = {},
): string {
  return urlOf(screen, route, {
    ...selection,
    product: nameChoice(selection.product),
    plan: nameChoice(selection.plan),
    sort,
    page: page > 1 ? String(page) : undefined,
  });
}
