// One file, one license. The input is read as it is first, and a document with a signed element is never cut into.
// The repairs get only the rest, and drop nothing that another reader could take for a license.
import { fromBinary } from '#platform';
import { damaged, errorCode, fail } from '../errors.js';
import { unsplit } from '../lifted.js';
import type { Frame } from '../lifted.js';
import { MAX_FRAME_LENGTH } from '../limits.js';
import { parseThroughRoot, parseXml, requireEnd } from '../xml/parse.js';
import type { XmlDocument } from '../xml/parse.js';
import { findCopies, SIGNED_NAMES } from './copies.js';
import { refuseDecoys, refuseDifferent, refuseHidden } from './decoys.js';
import { decodeWithoutDecoys, refuseEncodingDecoys } from './encoding-decoys.js';
import { cutXml, withoutHtml } from './pasted-xml.js';
import { textFormsIn } from './text-form.js';

export type Split = (text: string) => Frame;

export interface FoundDocument extends XmlDocument, Pick<Frame, 'lifted'> {}

/** Either the XML that was cut out, or the file in a text form. */
interface Repair {
  xml?: string | undefined;
  file?: string | undefined;
}

const MARKUP = /<|&/;

function refuseEmpty(text: string): never {
  if (/^.{1,255}[\\/.]\w{1,12}$/.test(text)) {
    fail('malformed', 'This looks like a file path, not a license. Read the file and pass its contents.');
  }
  fail('malformed', 'This is empty or not a license. Use the whole file or text that the vendor sent.');
}

/** Looks for copies as XML, then as XML escaped in HTML, then as text forms, each in what the last search left. */
function repair(text: string, lifted: string, isWellFormed: boolean): Repair {
  const unpack = (words: string): string[] =>
    textFormsIn(words).map((binary) => decodeWithoutDecoys(fromBinary(binary)).trim());
  // A text form with no markup around it has nothing to be compared with.
  const alone = MARKUP.test(text) ? undefined : unpack(text);
  if (alone?.length === 1) return { file: alone[0] };

  const plain = findCopies(text);
  const escaped = findCopies(withoutHtml(plain.rest));
  const files = alone ?? unpack(escaped.rest);
  const packed = files.map(findCopies).filter(({ signed }) => signed.length > 0);

  let found: Repair;
  if (plain.signed.length > 0) found = { xml: cutXml(plain) };
  else if (packed[0]) found = { file: packed[0].text };
  else if (escaped.signed.length > 0) found = { xml: cutXml(escaped) };
  // A text form may hold another tool's file, or one whose fault has a better name than "stray text".
  else found = { file: isWellFormed && !files.includes('') ? undefined : (files.find(Boolean) ?? files[0]) };

  if (found.xml || found.file) {
    const { name, signed } = [plain, ...packed, escaped].find((copies) => copies.signed.length > 0) ?? plain;
    const kept = { xml: found.xml ?? '', copy: signed[0] ?? '', lifted };
    refuseDecoys(plain, kept);
    if (escaped.signed.length > 0) refuseDecoys(escaped, kept);
    // A list may be sent along with a license.
    const encoded = [escaped, ...packed].flatMap((copies) => (copies.name === name ? copies.signed : []));
    refuseDifferent(plain.signed, encoded);
  }
  return found;
}

/** Undefined when it is ill-formed. A root element that was read before the words after it is not read again. */
function parseCut(xml: string, begun: XmlDocument | undefined): XmlDocument | undefined {
  if (begun?.text.slice(begun.root.start, begun.root.end) === xml) {
    return { ...begun, text: begun.text.slice(0, begun.root.end) };
  }
  try {
    return parseXml(xml);
  } catch (error) {
    if (errorCode(error) !== 'malformed') throw error;
    return undefined;
  }
}

/** Throws the fault of the text as it is, unless a repair gives a document or finds a second license. */
export function findDocument(text: string, split: Split = unsplit, mayUnpack: boolean = true): FoundDocument {
  const { frame, lifted } = split(text);
  if (frame.length > MAX_FRAME_LENGTH) damaged('it has too much markup', 'too-large');
  refuseEncodingDecoys(text);

  let begun: XmlDocument | undefined;
  let asItIs: FoundDocument | undefined;
  let fault: unknown;
  try {
    if (MARKUP.test(frame)) {
      begun = parseThroughRoot(frame);
      asItIs = Object.assign(requireEnd(begun), { lifted });
    }
    if (asItIs?.elements.some(({ local }) => SIGNED_NAMES.includes(local))) return asItIs;
  } catch (error) {
    fault = error;
  }

  // Lifted text can hide something only in a comment, an instruction or CDATA.
  const hiding = lifted.filter((stretch) => /<[!?]/.test(stretch)).join('');
  const { xml, file } = repair(frame, hiding, asItIs !== undefined);
  if (file !== undefined && mayUnpack && lifted.length === 0) {
    return file === '' ? damaged('its text was changed or cut short') : findDocument(file, split, false);
  }
  const cut = xml === undefined ? undefined : parseCut(xml, begun);
  if (cut) {
    refuseHidden(cut, hiding);
    return Object.assign(cut, { lifted });
  }
  if (asItIs) return asItIs;
  if (!/<|&lt;/.test(frame)) refuseEmpty(frame);
  throw fault;
}
