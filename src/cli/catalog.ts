import type { Command, NamedCommand } from './command.js';

type Loader = () => Promise<{ default: Command }>;

/** Every command, by task. Only the one that runs is loaded. */
const TASKS: Record<string, Record<string, Loader>> = {
  'Start here': {
    init: () => import('./commands/init.js'),
    keygen: () => import('./commands/keygen.js'),
    sign: () => import('./commands/sign.js'),
    issue: () => import('./commands/issue.js'),
    verify: () => import('./commands/verify.js'),
  },
  'Look after licenses': {
    list: () => import('./commands/list.js'),
    get: () => import('./commands/get.js'),
    renew: () => import('./commands/renew.js'),
    revoke: () => import('./commands/revoke.js'),
    revocations: () => import('./commands/revocations.js'),
  },
  'Machines and seats': {
    fingerprint: () => import('./commands/fingerprint.js'),
    activate: () => import('./commands/activate.js'),
    deactivate: () => import('./commands/deactivate.js'),
  },
  'The service': {
    rehearse: () => import('./commands/rehearse.js'),
    doctor: () => import('./commands/doctor.js'),
    serve: () => import('./commands/serve.js'),
    'activation-key': () => import('./commands/activation-key.js'),
    link: () => import('./commands/link.js'),
    send: () => import('./commands/send.js'),
    'token add': () => import('./commands/token-add.js'),
    'token list': () => import('./commands/token-list.js'),
    'token remove': () => import('./commands/token-remove.js'),
  },
  'The ledger': {
    backup: () => import('./commands/backup.js'),
    restore: () => import('./commands/restore.js'),
    forget: () => import('./commands/forget.js'),
  },
  Keys: {
    'key show': () => import('./commands/key-show.js'),
    'key export': () => import('./commands/key-export.js'),
    'key passphrase': () => import('./commands/key-passphrase.js'),
    reissue: () => import('./commands/reissue.js'),
  },
  'Support and testing': {
    inspect: () => import('./commands/inspect.js'),
    'reset-clock': () => import('./commands/reset-clock.js'),
    page: () => import('./commands/page.js'),
    fixtures: () => import('./commands/fixtures.js'),
  },
  Other: {
    import: () => import('./commands/import.js'),
    encrypt: () => import('./commands/encrypt.js'),
    decrypt: () => import('./commands/decrypt.js'),
    hash: () => import('./commands/hash.js'),
    completion: () => import('./commands/completion.js'),
  },
};

export interface Listing {
  name: string;
  load(): Promise<NamedCommand>;
}

export const CATALOG: Listing[] = Object.entries(TASKS).flatMap(([task, loaders]) =>
  Object.entries(loaders).map(([name, loader]) => ({
    name,
    load: async () => ({ ...(await loader()).default, name, task }),
  })),
);

export function loadAll(): Promise<NamedCommand[]> {
  return Promise.all(CATALOG.map((listing) => listing.load()));
}
