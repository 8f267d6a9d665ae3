// What shops call the columns that say whether an order was paid, and which rows belong together.
import type { Source } from '../headings.js';
import { plainWord } from './words.js';

/** By `plainWord`. Where one column is wanted, the earlier name wins. */
const HEADINGS = {
  paymentStatus: `financialstatus paymentstatus paymentstate zahlungsstatus statutdupaiement estadodelpago
    estadodepago statodelpagamento statusdopagamento betaalstatus`,
  status: `status orderstatus orderstate transactionstatus invoicestatus chargestatus salestatus purchasestatus
    licensestatus licencestatus keystatus poststatus bestellstatus statut statutdelacommande etatdelacommande estadodelpedido statoordine statodellordine
    statusdopedido статус ステータス 状态 订单状态`,
  /** These also head a part of an address. */
  statusOrRegion: 'state estado etat stato stan',
  itemStatus: 'itemstatus lineitemstatus orderitemstatus linestatus',
  type: 'type transactiontype ordertype recordtype reportingcategory typ tipo',
  refunded: `refunded isrefunded refund returned erstattet ruckerstattet rembourse reembolsado rimborsato terugbetaald
    itemrefunded`,
  fullyRefunded: 'fullyrefunded',
  refundDate: 'refundedat refundeddate refundeddateutc refunddate daterefunded',
  refundAmount: `amountrefunded refundedamount refundamount totalrefunded refundedtotal refundtotal totalrefund refunds
    orderrefundamount partialrefund erstattungsbetrag montantrembourse importereembolsado refundsamount refundstotal
    totalrefunds totalrefundedamount`,
  amount: `ordertotalamount ordertotal grandtotal total totalamount gross amount saleprice brutto betrag gesamtbetrag
    brut montant bruto importe lordo importo totale bedrag totalprice amounttotal orderamount amountpaid paidamount
    totalpaid amountcharged amountcaptured paymentamount linetotal subtotal`,
  unitPrice: 'price unitprice itemprice',
  quantityLeft: 'quantityrefund',
  quantity: 'quantity qty itemquantity',
  disputed: 'disputed isdisputed chargeback chargedback chargebacked',
  disputeWon: 'disputewon',
  disputeStatus: 'disputestatus',
  /** Yes means that the row is no sale. */
  void: 'accessrevoked test testmode istest testorder disabled suspended banned',
  mode: 'mode',
  keyEnabled: 'licensekeyenabled',
  key: 'licensekey licencekey activationkey key',
  /** No means so. */
  settled: 'paid ispaid captured completed live livemode bezahlt paye pagado pagato betaald',
  cancelDate: 'cancelledat',
  order: `ordernumber orderid orderno order orderreference bestellnummer numerodecommande numerodepedido transactionid
    transaktionscode numerodetransaction purchaseid id reference`,
  original: `referencetxnid zugehorigertransaktionscode numerodelatransactiondereference originalorderid originalorder
    originalorderreference originalreference originaltransactionid parentorderid parentid chargeid source`,
  email: `customeremail purchaseemail buyeremail emailbilling billingemail useremail contactemail fromemailaddress
    absenderemailadresse`,
  /** Of a gift, whose key is not the buyer's. */
  recipientEmail: 'gifteeemail',
};

export type Role = keyof typeof HEADINGS;

/** These are also found by the last two steps of a longer path, as in `refunds/refund/amount`. */
const NESTED: Role[] = ['paymentStatus', 'itemStatus', 'refunded', 'refundAmount', 'refundDate'];

const CURRENCY = /[\s_([-]+(?:in )?([a-z]{3})[)\]]?$/i;
/** Currency codes that are also words in headings. */
const WORDS = ['ALL', 'TOP', 'TRY'];
let currencies: Set<string> | undefined;

/** The code that ends a heading such as `Total (USD)` or `total_usd`. */
export function currencyOf(heading: string): string | undefined {
  const written = CURRENCY.exec(heading.normalize('NFKC'))?.[1] ?? '';
  const code = written.toUpperCase();
  currencies ??= new Set(Intl.supportedValuesOf('currency'));
  return currencies.has(code) && (written === code || !WORDS.includes(code)) ? code : undefined;
}

function nameOf(heading: string): string {
  const bare = currencyOf(heading) ? heading.normalize('NFKC').replace(CURRENCY, '') : heading;
  // JSON:API, which Lemon Squeezy speaks, nests an order's values.
  return plainWord(bare.replace(/^(data\.)?attributes\./, ''));
}

export function findShopColumns(header: string[], role: Role): Source[] {
  const names = header.map((heading) =>
    NESTED.includes(role) ? [nameOf(heading), nameOf(heading.split(/[/.]/).slice(-2).join('/'))] : [nameOf(heading)],
  );
  return HEADINGS[role]
    .split(/\s+/)
    .map(plainWord)
    .flatMap((name) => header.flatMap((heading, index) => (names[index]?.includes(name) ? [{ index, heading }] : [])));
}

export function findShopColumn(header: string[], role: Role): Source | undefined {
  return findShopColumns(header, role)[0];
}

/** For finding the header row, so only names that no cell below it would hold. */
export function isShopHeading(heading: string): boolean {
  const roles: Role[] = ['paymentStatus', 'status', 'order', 'email'];
  return !/[,;\t|]/.test(heading) && roles.some((role) => findShopColumn([heading], role));
}

export function isShopify(header: string[]): boolean {
  return header.some((heading) => /^(lineitem|financialstatus$)/.test(nameOf(heading)));
}

/** The columns that name an order, the likeliest first. */
export function orderColumns(header: string[]): Source[] {
  const index = isShopify(header) ? header.findIndex((heading) => nameOf(heading) === 'name') : -1;
  return [...(index < 0 ? [] : [{ index, heading: 'Name' }]), ...findShopColumns(header, 'order')];
}

export function isItemHeading(heading: string): boolean {
  return /item|sku|product|produ[ki]t|artikel|variant|quantity|qty/.test(nameOf(heading));
}

export function isSubscriptionHeading(heading: string): boolean {
  return /subscription|abonnement|suscripcion|abbonamento|assinatura/.test(nameOf(heading));
}
