// Dates as spreadsheets and other tools spell them, respelled for the verifier's date reader.
import { quote } from '../../format/errors.js';
import type { DateOrder } from '../../format/terms/dates.js';
import { invalidTerms } from './check.js';
import { loosely } from './slips.js';

const LANGUAGES = ['en', 'en-GB', 'de', 'de-AT', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'nb'];

let months: Map<string, number> | undefined;

function monthNamed(name: string): number | undefined {
  months ??= new Map(
    LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, index): [string, number] => [
          loosely(format.format(Date.UTC(2000, index))),
          index + 1,
        ]);
      }),
    ),
  ).set('mrz', 3);
  return months.get(loosely(name));
}

function twentyFourHours(text: string): string {
  return text.replace(
    /\b(0?[1-9]|1[0-2])(:\d\d(?::\d\d)?) ?([ap])\.?m\.?/i,
    (_, hour: string, rest: string, half: string) => `${(Number(hour) % 12) + (/p/i.test(half) ? 12 : 0)}${rest}`,
  );
}

/** Text that is no known spelling comes back as it is, for the date reader to refuse. */
export function respell(term: string, written: string, order: DateOrder | undefined): string {
  if (/^\d{4}-\d\d-\d\d$/.test(written) || written.length > 80) return written;
  if (/^\d{5}([.,]\d+)?$/.test(written)) {
    invalidTerms(
      `${term} ${quote(written)} is a spreadsheet's day count. Format the column as a date and export it again.`,
    );
  }
  const plain = twentyFourHours(
    written
      .normalize('NFKC')
      .replace(/\s+/g, ' ')
      .replace(/ ?(GMT|UTC)$/i, 'Z'),
  );
  const [, day = '', time = ''] = /^(.*?)(?:(?:,? |T)(\d\d?:\d\d.*))?$/.exec(plain)!;
  const withTime = (date: string): string => (time ? `${date} ${time}` : date);

  const yearFirst = /^(\d{4})(?:(\d\d)(\d\d)|[年년.] ?(\d\d?)[月월.] ?(\d\d?)[日일.]?)$/.exec(day);
  if (yearFirst) return withTime(`${yearFirst[1]}-${yearFirst[2] ?? yearFirst[4]}-${yearFirst[3] ?? yearFirst[5]}`);

  const named =
    /^(?:\p{L}+\.?,? )?(?<day>\d\d?)(?:st|nd|rd|th|er|\.)?[ /-]?(?:de |of )?(?<month>\p{L}{3,})\.?,?[ /-]?(?:de )?(?<year>\d{4}|\d\d)$/iu.exec(
      day,
    ) ?? /^(?:\p{L}+\.?,? )?(?<month>\p{L}+)\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/iu.exec(day);
  const month = named && monthNamed(named.groups!.month!);
  const numeric = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/.exec(day);
  const year = month ? named.groups!.year! : numeric?.[4];
  if (!year) return withTime(day);
  // 30/12/31 could start with its year.
  if (year.length === 2 && !order) {
    invalidTerms(
      `${term} ${quote(written)} has a two-digit year. Write four digits, or pass --date-order dmy or mdy to read it as 20${year}.`,
    );
  }
  const fullYear = year.padStart(4, '20');
  return withTime(
    month ? `${fullYear}-${month}-${named.groups!.day}` : [numeric![1], numeric![3], fullYear].join(numeric![2]),
  );
}
