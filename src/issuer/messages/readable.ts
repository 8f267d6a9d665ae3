// Dates and counts for people to read. All times are UTC, as licenses are.

type Time = number | string | Date;

/** "Dec 24, 2030". */
export function day(time: Time): string {
  return new Date(time).toLocaleDateString('en-US', { dateStyle: 'medium', timeZone: 'UTC' });
}

/** "Dec 24, 2030, 18:05 UTC". */
export function moment(time: Time): string {
  return `${day(time)}, ${new Date(time).toISOString().slice(-13, -8)} UTC`;
}

/** "1 day", "12 days". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** "5 minutes ago" or "3 days ago", and after a week "on Dec 24, 2030". */
export function ago(time: Time, now: number): string {
  const minutes = Math.floor((now - new Date(time).getTime()) / 60_000);
  const hours = Math.floor(minutes / 60);
  if (minutes < 1) return 'just now';
  if (hours < 1) return `${counted(minutes, 'minute')} ago`;
  if (hours < 24) return `${counted(hours, 'hour')} ago`;
  return hours < 7 * 24 ? `${counted(Math.floor(hours / 24), 'day')} ago` : `on ${day(time)}`;
}
