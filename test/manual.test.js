import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../scripts/project.js';

const SKIPPED = ['node_modules', 'dist', 'packs'];

/** The Markdown files under a folder, as paths from the project's root. */
function pagesIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || SKIPPED.includes(entry.name)) return [];
    if (entry.isDirectory()) return pagesIn(path);
    return path.endsWith('.md') ? [path] : [];
  });
}

const proseOf = (page) => readFileSync(join(root, page), 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d _-]/gu, '').replaceAll(' ', '-'));
}

/** The links to files of this project. */
function linksOf(page) {
  const targets = [...proseOf(page).matchAll(/]\((?!\w+:)([^)]+)\)/g)].map(([, target]) => target.split('#'));
  return targets.map(([path, anchor]) => ({ file: path ? join(dirname(page), path) : page, anchor }));
}

const isAlive = ({ file, anchor }) => existsSync(join(root, file)) && (!anchor || anchorsOf(file).includes(anchor));

test.each(pagesIn('.'))('no link or anchor in %s is dead', (page) => {
  expect(linksOf(page).filter((link) => !isAlive(link))).toEqual([]);
});

test('the README links to every page of the manual', () => {
  const linked = linksOf('README.md').map(({ file }) => file);
  expect(linked).toEqual(expect.arrayContaining(pagesIn('docs')));
});
