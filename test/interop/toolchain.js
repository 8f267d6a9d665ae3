// Compiles a C# or Java program once for the enclosing suite. Paths are relative to this folder.
import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll } from 'vitest';

const pathOf = (source) => fileURLToPath(new URL(source, import.meta.url));

function compiled(compile, runtime, wordsFor) {
  let folder;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'licsign-build-'));
    compile(folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** Runs every job in one process, which reads a job a line and answers with a line. Words hold no spaces. */
  function batch(space, jobs, options) {
    const input = jobs.map((job) => `${job}\n`).join('');
    const answers = space
      .execOk(runtime, wordsFor(folder), { input, ...options })
      .split('\n')
      .slice(0, -1);
    if (answers.length !== jobs.length)
      throw new Error(`${jobs.length} jobs got these answers:\n${answers.join('\n')}`);
    return answers;
  }

  return {
    batch,
    /** Each file's answer to the job that `jobFor` makes of its name. */
    perFile(space, files, jobFor) {
      const answers = batch(space, files.map(jobFor));
      return Object.fromEntries(files.map((file, index) => [file, answers[index]]));
    },
    run: (space, words) => space.exec(runtime, [...wordsFor(folder), ...words]),
    /** As `run`, without blocking, for a program that calls a server in this process. */
    runAsync: (space, words) =>
      new Promise((resolve) => {
        execFile(runtime, [...wordsFor(folder), ...words], { cwd: space.folder }, (error, stdout, stderr) =>
          resolve({ status: error ? error.code : 0, stdout, stderr }),
        );
      }),
  };
}

/** The first source holds the entry point, in a class named as the file. */
export function csharp(...sources) {
  const main = basename(sources[0], '.cs');
  const flags = ['-r:System.Security', '-warnaserror', `-main:${main}`];
  return compiled(
    (folder) => execFileSync('mcs', [...flags, `-out:${join(folder, 'main.exe')}`, ...sources.map(pathOf)]),
    'mono',
    (folder) => [join(folder, 'main.exe')],
  );
}

/** The first source holds the entry point. */
export function java(...sources) {
  return compiled(
    (folder) => execFileSync('javac', ['-Xlint:all', '-Werror', '-d', folder, ...sources.map(pathOf)]),
    'java',
    (folder) => ['-cp', folder, basename(sources[0], '.java')],
  );
}
