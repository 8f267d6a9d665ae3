// What shops call the columns that say whether an order was paid, and which rows belong together.
import type { Source } from '../headings.js';
import { plainWord } from './words.js';

/** By `plainWord`. Where one column is wanted, the earlier name wins. */
const HEADINGS = {
  paymentStatus: `financialstatus paymentstatus paymentstate zahlungsstatus statutdupaiement estadodelpago
    estadodepago statodelpagamento statusdopagamento betaalstatus`,
  status: `status orderstatus orderstate transactionstatus invoicestatus chargestatus salestatus purchasestatus
    poststatus bestellstatus statut statutdelacommande etatdelacommande estadodelpedido statoordine statodellordine
    statusdopedido статус ステータス 状态 订单状态`,
  /** These also head a part of an address. */
  statusOrRegion: 'state estado etat stato stan',
  type: 'type transactiontype ordertype recordtype reportingcategory typ tipo',
  refunded: `refunded isrefunded refund returned erstattet ruckerstattet rembourse reembolsado rimborsato terugbetaald`,
  fullyRefunded: 'fullyrefunded',
  refundDate: 'refundedat refundeddate refundeddateutc refunddate daterefunded',
  refundAmount: `amountrefunded refundedamount refundamount totalrefunded refundedtotal refundtotal totalrefund refunds
    orderrefundamount partialrefund erstattungsbetrag montantrembourse importereembolsado`,
  amount: `ordertotalamount ordertotal grandtotal total totalamount gross amount saleprice brutto betrag gesamtbetrag
    brut montant bruto importe lordo importo totale bedrag price`,
  quantityLeft: 'quantityrefund',
  quantity: 'quantity',
  disputed: 'disputed isdisputed chargeback chargedback chargebacked',
  disputeWon: 'disputewon',
  disputeStatus: 'disputestatus',
  /** Yes means that the row is no sale. */
  void: 'accessrevoked test testmode istest testorder',
  /** No means so. */
  settled: 'paid ispaid captured completed live livemode bezahlt paye pagado pagato betaald',
  cancelDate: 'cancelledat',
  order: `ordernumber orderid orderno order orderreference bestellnummer numerodecommande numerodepedido transactionid
    transaktionscode numerodetransaction purchaseid id reference`,
  original: `referencetxnid zugehorigertransaktionscode numerodelatransactiondereference originalorderid originalorder
    originalorderreference originalreference originaltransactionid parentorderid parentid chargeid source`,
  email: `customeremail purchaseemail buyeremail emailbilling billingemail useremail contactemail fromemailaddress
    absenderemailadresse`,
};

export type Role = keyof typeof HEADINGS;

function nameOf(heading: string): string {
  // JSON:API, which Lemon Squeezy speaks, nests an order's values.
  return plainWord(heading.replace(/^(data\.)?attributes\./, ''));
}

export function findShopColumns(header: string[], role: Role): Source[] {
  const names = header.map(nameOf);
  return HEADINGS[role]
    .split(/\s+/)
    .map(plainWord)
    .flatMap((name) => header.flatMap((heading, index) => (names[index] === name ? [{ index, heading }] : [])));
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
