// The list as CSV. It holds no activation key, since such files are passed around.
import type { Listed } from '../../../desk/browse.js';
import type { Desk } from '../../../desk/desk.js';
import { formatDay } from '../../../format/terms/dates.js';
import { csvLine } from '../../../issuer/messages/csv-line.js';

const BATCH = 500;

/** Without it, Excel reads the file in the system's own encoding. */
const BYTE_ORDER_MARK = '\uFEFF';

const COLUMNS: Record<string, (license: Listed) => string | number | undefined> = {
  number: ({ number }) => number,
  status: ({ status }) => status,
  licensee: ({ licensee }) => licensee,
  email: ({ email }) => email,
  product: ({ product }) => product,
  edition: ({ edition }) => edition,
  plan: ({ plan }) => plan,
  issued: ({ createdAt }) => formatDay(createdAt),
  expiry: ({ expiry }) => expiry,
  seats: ({ seats }) => seats,
  seatsTaken: ({ seatsTaken }) => seatsTaken,
  order: ({ fields }) => fields.order,
};

/** In batches, so that apps are served meanwhile and memory stays flat. */
export async function* csvOf(desk: Desk, numbers: string[]): AsyncGenerator<string> {
  yield BYTE_ORDER_MARK + csvLine(Object.keys(COLUMNS));
  for (let start = 0; start < numbers.length; start += BATCH) {
    const licenses = await desk.listed(numbers.slice(start, start + BATCH));
    yield licenses.map((license) => csvLine(Object.values(COLUMNS).map((cell) => cell(license)))).join('');
  }
}
