/** The first of many names, for a message. */
export function listed(names: readonly (string | number)[], most: number = 50): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + more;
}
