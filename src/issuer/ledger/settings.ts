// What a ledger knows of itself, by name.
import { first, run } from './steps.js';
import type { Steps } from './steps.js';

export function* settingNamed(name: string): Steps<string | undefined> {
  return (yield* first<{ value: string }>('SELECT value FROM settings WHERE name = ?', name))?.value;
}

export function putSetting(name: string, value: string): Steps<void> {
  const sql =
    'INSERT INTO settings (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value';
  return run(sql, name, value);
}
