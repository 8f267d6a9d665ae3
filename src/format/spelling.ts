// Tells which name a mistyped one was meant to be.

/** A name without case, spaces and punctuation: `Grace Days` and `grace_days` are `gracedays`. */
export function loosely(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** One letter added, dropped or changed, or two neighbours swapped. */
function oneSlipApart(left: string, right: string): boolean {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  const [a, b] = [left.slice(at), right.slice(at)];
  const swapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return swapped || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
}

export function byLooseName(names: readonly string[]): Map<string, string> {
  return new Map(names.map((name) => [loosely(name), name]));
}

/** The known name that `typed` spells, or is one slip away from. `known` comes from `byLooseName`. */
export function resembled(typed: string, known: Map<string, string>): string | undefined {
  const loose = loosely(typed);
  return known.get(loose) ?? [...known].find(([name]) => oneSlipApart(loose, name))?.[1];
}
