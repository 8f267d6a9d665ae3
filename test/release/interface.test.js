// test/interface.test.js keeps the record true. This keeps a released line from being dropped from it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eachRelease, today } from './builds.js';

/** Each line with its section's title in front, since many commands share a flag. */
function recordOf({ folder }) {
  const sections = readFileSync(join(folder, 'test/interface.txt'), 'utf8')
    .trim()
    .split(/\n{2,}/);
  return sections.flatMap((section) => {
    const [title, ...lines] = section.split('\n');
    return [title, ...lines.map((line) => `${title}: ${line.trim()}`)];
  });
}

eachRelease((release) => {
  test('no export, command or flag is gone', () => {
    const released = recordOf(release);
    const current = recordOf(today);
    expect(released).toContain('licsign revoke NUMBER: --undo (switch)');
    expect(released.filter((line) => !current.includes(line))).toEqual([]);
  });
});
