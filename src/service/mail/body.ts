// A letter -> its text and its HTML. Mail programs know tables and style attributes, and little else.
import type { Letter } from '../../desk/mail/letters.js';
import { plainText } from '../../desk/mail/wording.js';
import type { Line, Paragraph, Piece } from '../../desk/mail/wording.js';
import type { Placeholder } from '../../issuer/config/mail.js';
import type { Vendor } from '../../issuer/config/types.js';
import { isKnown, vendorContact } from '../../issuer/config/vendor.js';
import { paletteOf } from '../pages/colors.js';
import type { Palette } from '../pages/colors.js';
import { html } from '../pages/html.js';
import type { Content, Html } from '../pages/html.js';
import { contactLink } from '../pages/look.js';

/** An address that has a line to itself becomes a button. */
const BUTTONS: Partial<Record<Placeholder, string>> = {
  link: 'View your license',
  buyUrl: 'Buy a new license',
  billingUrl: 'Manage billing',
};

export const LOGO_ID = 'logo@licsign.invalid';

const FONT = "font-family:system-ui,-apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif";
const KEY =
  'margin:10px 0 0;padding:14px 4px;border:1px solid #e2e5ea;border-radius:8px;background:#f2f4f7;text-align:center;' +
  'font:600 20px/1.4 ui-monospace,Menlo,Consolas,Liberation Mono,monospace;font-size:min(20px,4.2vw);user-select:all';

/** Gmail and Outlook show no SVG, and Outlook no WebP. The name then stands alone. */
export function mailLogo({ logo }: Vendor): string | undefined {
  return /^data:image\/(png|jpeg|gif);/.test(logo ?? '') ? logo : undefined;
}

export function textOf({ paragraphs, vendor }: Letter): string {
  return plainText(paragraphs) + (isKnown(vendor) ? `\nNeed help? Contact ${vendorContact(vendor)}\n` : '');
}

/** Only the vendor's own addresses become links, and never a customer's text. */
function inline({ text, placeholder }: Piece, { light }: Palette): Content {
  return placeholder && BUTTONS[placeholder] ? html`<a href="${text}" style="color:${light}">${text}</a>` : text;
}

function button(url: string, label: string, { brand, onBrand, light }: Palette, isFirst: boolean): Html {
  const [fill, ink, edge] = isFirst ? [brand, onBrand, light] : ['#ffffff', '#171a21', '#c9ced6'];
  return html`<table
    role="presentation"
    cellpadding="0"
    cellspacing="0"
    style="margin:10px 0 0;border-collapse:separate"
  >
    <tr>
      <td style="padding:9px 18px;border:1px solid ${edge};border-radius:8px;background:${fill}">
        <a href="${url}" style="display:block;color:${ink};font-weight:600;text-decoration:none">${label}</a>
      </td>
    </tr>
  </table>`;
}

function buttonLabel([only, ...others]: Line): string | undefined {
  return others.length === 0 && only?.placeholder ? BUTTONS[only.placeholder] : undefined;
}

function content(paragraphs: Paragraph[], palette: Palette): Content {
  const firstButton = paragraphs.flat().find(buttonLabel);
  const lineOf = (line: Line): Html => {
    const [first, ...others] = line;
    const label = buttonLabel(line);
    if (first && label) return button(first.text, label, palette, line === firstButton);
    if (first?.placeholder === 'key' && others.length === 0) return html`<div style="${KEY}">${first.text}</div>`;
    return html`<div>${line.map((piece) => inline(piece, palette))}</div>`;
  };
  return paragraphs.map((lines) => html`<div style="margin:18px 0 0">${lines.map(lineOf)}</div>`);
}

function letterhead(vendor: Vendor): Content {
  const logo = mailLogo(vendor);
  return (
    (logo ?? vendor.name) &&
    html`<div style="margin:0 0 16px;font-weight:600">
      ${logo && html`<img src="cid:${LOGO_ID}" alt="" height="32" style="margin-right:8px;border-radius:8px;background:#ffffff;vertical-align:middle" />`}
      <span style="vertical-align:middle">${vendor.name}</span>
    </div>`
  );
}

export function htmlOf({ subject, paragraphs, vendor }: Letter): string {
  const palette = paletteOf(vendor.color);
  const help = html`<div style="margin:16px 0 0;color:#5a6170;font-size:13px">
    Need help? Contact ${contactLink(vendor, palette.light)}
  </div>`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light" />
        <title>${subject}</title>
      </head>
      <body style="margin:0;background:#f7f8fa">
        <div role="main" style="padding:28px 12px;background:#f7f8fa">
          <table
            role="presentation"
            align="center"
            width="560"
            cellpadding="0"
            cellspacing="0"
            style="width:100%;max-width:560px;table-layout:fixed"
          >
            <tr>
              <td style="${FONT};color:#171a21;font-size:15px;line-height:1.5;word-wrap:break-word">
                ${letterhead(vendor)}
                <div style="padding:24px 20px;border:1px solid #e2e5ea;border-radius:12px;background:#ffffff">
                  <h1 style="margin:0;font-size:21px;font-weight:600;line-height:1.3">${subject}</h1>
                  ${content(paragraphs, palette)}
                </div>
                ${isKnown(vendor) && help}
              </td>
            </tr>
          </table>
        </div>
      </body>
    </html>`.markup;
}
