import { parseDate } from '../format/terms/dates.js';
import { MAX_LICENSE_BYTES } from '../format/text.js';
import type { Input } from '../format/text.js';
import { createVerifier } from '../verifier/index.js';
import { byId, make } from './dom.js';
import { report } from './report.js';
import type { PageSettings } from './settings.js';

const { options, keyIds } = JSON.parse(byId('settings').textContent) as PageSettings;
const verifier = createVerifier(options);
const [pasted, picker, output] = [byId<HTMLTextAreaElement>('text'), byId('file'), byId<HTMLElement>('result')];

/** A file is kept as bytes, since its encoding is the verifier's to work out. */
let chosen: File | undefined;
let latest = 0;

async function currentInput(): Promise<Input | undefined> {
  return chosen ? chosen.slice(0, MAX_LICENSE_BYTES + 1).arrayBuffer() : pasted.value.trim() || undefined;
}

async function assess(): Promise<[status: string, content: HTMLElement[]]> {
  const detail = (id: string): string | undefined => byId(id).value.trim() || undefined;
  const details = {
    now: detail('now'),
    product: detail('product') ?? options.product,
    version: detail('version'),
    buildDate: detail('buildDate'),
    machine: detail('machine'),
  };
  try {
    const input = await currentInput();
    if (input === undefined) return ['', []];
    const today = Date.now();
    const result = await verifier.verify(input, { ...details, now: details.now ?? today });
    const context = { ...details, now: details.now ? parseDate(details.now) : today, dateOrder: options.dateOrder };
    return [result.status, report(result, context, !details.now)];
  } catch (error) {
    return [
      'error',
      [make('div', 'verdict bad', make('h2', '', 'Cannot check'), make('p', '', (error as Error).message))],
    ];
  }
}

async function refresh(): Promise<void> {
  const turn = ++latest;
  delete output.dataset.status;
  byId('source').textContent = chosen ? `Checking ${chosen.name}` : '';
  const [status, content] = await assess();
  if (turn !== latest) return;
  output.replaceChildren(...content);
  output.dataset.status = status;
}

function choose(file: File | undefined): void {
  chosen = file;
  if (file) pasted.value = '';
  // So that choosing the same file again reads it again.
  picker.value = '';
  void refresh();
}

picker.addEventListener('change', () => choose(picker.files?.[0]));
pasted.addEventListener('input', () => choose(undefined));
byId('details').addEventListener('input', () => void refresh());
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  choose(file);
});
byId('product').placeholder = options.product ?? '';
byId('trust').textContent =
  `Trusted keys: ${keyIds.join(', ')}. ${options.revocations ? 'Revocations are checked.' : 'Revocations are not checked.'}`;
