import { fail } from '../../../format/errors.js';
import type { Database } from './connection.js';

/** "LSGN", in the file's header. */
const APPLICATION_ID = 0x4c53474e;

/** Step N takes the schema from version N to N + 1. A released step never changes. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE events (
     id INTEGER PRIMARY KEY,
     number TEXT NOT NULL,
     kind TEXT NOT NULL,
     at TEXT NOT NULL,
     machine TEXT,
     reason TEXT,
     key_id TEXT,
     format TEXT,
     file TEXT
   );
   CREATE INDEX events_by_number ON events (number);
   CREATE TABLE licenses (
     number TEXT PRIMARY KEY,
     event_id INTEGER NOT NULL REFERENCES events,
     product TEXT,
     expires_at INTEGER,
     search TEXT NOT NULL,
     revoked_event_id INTEGER REFERENCES events
   ) WITHOUT ROWID;
   CREATE INDEX licenses_by_expiry ON licenses (expires_at, number);
   CREATE TABLE activations (
     number TEXT NOT NULL REFERENCES licenses,
     machine TEXT NOT NULL,
     event_id INTEGER NOT NULL REFERENCES events,
     PRIMARY KEY (number, machine)
   ) WITHOUT ROWID;`,

  `ALTER TABLE licenses ADD check_in_days INTEGER;
   ALTER TABLE licenses ADD floating_minutes INTEGER;
   ALTER TABLE licenses ADD activation_key TEXT;
   CREATE UNIQUE INDEX licenses_by_key ON licenses (activation_key) WHERE activation_key IS NOT NULL;
   ALTER TABLE activations ADD name TEXT;
   ALTER TABLE activations ADD lease_until INTEGER;
   CREATE INDEX revocation_events ON events (number, id) WHERE kind IN ('revoke', 'unrevoke');
   CREATE TABLE trials (
     number TEXT PRIMARY KEY REFERENCES licenses,
     product TEXT NOT NULL,
     machine TEXT NOT NULL,
     system_id TEXT NOT NULL,
     hardware_id TEXT
   ) WITHOUT ROWID;
   CREATE INDEX trials_by_system ON trials (product, system_id);
   CREATE INDEX trials_by_hardware ON trials (product, hardware_id);
   CREATE TABLE requests (
     key TEXT PRIMARY KEY,
     digest TEXT NOT NULL,
     number TEXT NOT NULL
   ) WITHOUT ROWID;`,

  `CREATE INDEX issue_events ON events (at) WHERE kind = 'issue';
   CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
   CREATE TABLE links (
     digest TEXT PRIMARY KEY,
     number TEXT NOT NULL REFERENCES licenses,
     expires_at INTEGER NOT NULL
   ) WITHOUT ROWID;
   CREATE INDEX links_by_expiry ON links (expires_at);
   CREATE TABLE outbox (
     id INTEGER PRIMARY KEY,
     number TEXT NOT NULL REFERENCES licenses,
     kind TEXT NOT NULL,
     occasion TEXT,
     queued_at INTEGER NOT NULL,
     state TEXT NOT NULL,
     due_at INTEGER NOT NULL,
     attempts INTEGER NOT NULL DEFAULT 0,
     failure TEXT,
     UNIQUE (number, kind, occasion)
   );
   CREATE INDEX outbox_by_state ON outbox (state, due_at);
   CREATE TABLE shop_events (
     id INTEGER PRIMARY KEY,
     digest TEXT NOT NULL UNIQUE,
     shop TEXT NOT NULL,
     received_at INTEGER NOT NULL,
     purchase TEXT,
     state TEXT NOT NULL,
     fact TEXT NOT NULL
   );
   CREATE INDEX shop_events_by_purchase ON shop_events (purchase);
   CREATE INDEX shop_events_by_state ON shop_events (state);
   CREATE TABLE shop_refs (
     ref TEXT NOT NULL,
     event_id INTEGER NOT NULL REFERENCES shop_events,
     PRIMARY KEY (ref, event_id)
   ) WITHOUT ROWID;
   CREATE TABLE purchases (
     id TEXT PRIMARY KEY,
     shop TEXT NOT NULL,
     plans TEXT NOT NULL,
     notes TEXT NOT NULL,
     attention_since INTEGER
   ) WITHOUT ROWID;
   CREATE INDEX purchases_by_attention ON purchases (attention_since) WHERE attention_since IS NOT NULL;
   CREATE TABLE grants (
     number TEXT PRIMARY KEY REFERENCES licenses,
     purchase TEXT NOT NULL,
     terms TEXT NOT NULL,
     revoked INTEGER NOT NULL,
     renews INTEGER NOT NULL
   ) WITHOUT ROWID;
   CREATE INDEX grants_by_purchase ON grants (purchase);`,

  `ALTER TABLE activations ADD seen_at INTEGER;
   CREATE INDEX seat_events ON events (number, machine) WHERE machine IS NOT NULL;`,

  `CREATE INDEX forget_events ON events (number) WHERE kind = 'forget';
   ALTER TABLE shop_events ADD claimed_at INTEGER;
   ALTER TABLE outbox ADD recipient TEXT;
   DROP INDEX links_by_expiry;
   DROP INDEX issue_events;
   CREATE INDEX links_by_number ON links (number);
   ALTER TABLE licenses ADD listed_event_id INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE licenses ADD plan TEXT;
   ALTER TABLE licenses ADD created_at INTEGER;
   ALTER TABLE licenses ADD starts_at INTEGER;
   ALTER TABLE licenses ADD runs_until INTEGER;
   ALTER TABLE licenses ADD is_trial INTEGER;
   ALTER TABLE licenses ADD customer TEXT;
   ALTER TABLE licenses ADD words TEXT;
   CREATE INDEX unlisted_licenses ON licenses (number) WHERE listed_event_id <> event_id;
   CREATE INDEX licenses_by_age ON licenses (created_at, number);
   ALTER TABLE activations ADD listed_name TEXT NOT NULL DEFAULT '';
   ALTER TABLE activations ADD words TEXT;
   CREATE INDEX unlisted_seats ON activations (number, machine) WHERE name <> listed_name;
   ALTER TABLE events ADD actor TEXT;
   ALTER TABLE events ADD lease_change TEXT;
   ALTER TABLE events ADD machine_name TEXT;
   ALTER TABLE events ADD superseded INTEGER;
   CREATE TABLE notes (
     id INTEGER PRIMARY KEY,
     number TEXT NOT NULL REFERENCES licenses,
     at INTEGER NOT NULL,
     actor TEXT NOT NULL,
     text TEXT NOT NULL
   );
   CREATE INDEX notes_by_number ON notes (number, id);
   CREATE TABLE tokens (
     name TEXT PRIMARY KEY,
     digest TEXT NOT NULL UNIQUE,
     read_only INTEGER NOT NULL,
     created_at INTEGER NOT NULL
   ) WITHOUT ROWID;
   CREATE TABLE sessions (digest TEXT PRIMARY KEY, token TEXT, expires_at INTEGER NOT NULL) WITHOUT ROWID;
   DROP INDEX ledger.licenses_by_key;
   CREATE UNIQUE INDEX licenses_by_key ON licenses (upper(activation_key));`,
];

/** The schema's version, which is 0 for a file with nothing in it. Refuses a file that is not ours to change. */
export function schemaVersion(database: Database, latest: number = MIGRATIONS.length): number {
  const { id, version, tables } = database.read(() => ({
    id: database.first<{ application_id: number }>('PRAGMA ledger.application_id')?.application_id,
    version: database.first<{ user_version: number }>('PRAGMA ledger.user_version')?.user_version ?? 0,
    tables: database.first<object>('SELECT 1 FROM ledger.sqlite_master LIMIT 1'),
  }));
  if (id !== APPLICATION_ID && (id || version || tables)) {
    fail('ledger-failed', `${database.path} is another program's database. Name another file.`);
  }
  if (version > latest) {
    fail(
      'ledger-failed',
      `The ledger ${database.path} has schema version ${version}, from a newer licsign. Update licsign.`,
    );
  }
  return version;
}

export function migrate(database: Database, migrations: readonly string[] = MIGRATIONS): void {
  database.transaction(() => {
    // Another process may have migrated while this one waited for the lock.
    for (const step of migrations.slice(schemaVersion(database, migrations.length))) {
      database.exec(step.replace(/CREATE (TABLE|INDEX|UNIQUE INDEX) /g, '$&ledger.'));
    }
    database.exec(
      `PRAGMA ledger.application_id = ${APPLICATION_ID}; PRAGMA ledger.user_version = ${migrations.length}`,
    );
  });
}
