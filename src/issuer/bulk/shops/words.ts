// What shops write in their status and type columns.
import { saysNo } from '../../terms/denials.js';
import { loosely } from '../../terms/slips.js';

export type Status = 'paid' | 'partly-refunded' | 'waiting' | 'failed' | 'refunded';

/** A word without case, accents, spaces and punctuation. */
export function plainWord(text: string): string {
  return loosely(text.normalize('NFD').replace(/\p{M}/gu, ''));
}

const STATUS_WORDS: Record<Status, string> = {
  paid: `paid, complete, completed, succeeded, success, successful, processing, processed, settled, captured, cleared,
    active, granted, expiring, approved, accepted, confirmed, fulfilled, shipped, delivered, ok, done, free, no payment required,
    dispute won, canceled reversal, bezahlt, abgeschlossen, fertiggestellt, in Bearbeitung, erfolgreich, aktiv, payé,
    payée, terminé, terminée, effectué, réussi, en cours, pagado, pagada, completado, completada, procesando, pagato,
    completato, completata, in lavorazione, pago, concluído, concluída, processando, betaald, voltooid, afgerond,
    in behandeling, betald, betalt, slutförd, gennemført, fullført, opłacone, zrealizowane, zakończone, zaplaceno,
    оплачен, оплачено, выполнен, 支払い済み, 完了, 已支付, 已付款, 已完成`,
  'partly-refunded': `partially refunded, partial refund, partly refunded, teilweise erstattet, teilweise
    zurückerstattet, partiellement remboursé, partiellement remboursée, parcialmente reembolsado, reembolsado
    parcialmente, parzialmente rimborsato, gedeeltelijk terugbetaald, częściowo zwrócone, 一部返金済み, 部分退款`,
  waiting: `pending, pending payment, payment pending, awaiting payment, unpaid, not paid, partially paid, draft,
    checkout draft, auto draft, ready, billed, open, due, past due, overdue, on hold, held, authorized, authorised,
    uncaptured, unclaimed, incomplete, requires payment method, requires action, requires capture, requires
    confirmation, offen, ausstehend, Zahlung ausstehend, unbezahlt, nicht bezahlt, in Wartestellung, wartend, Entwurf,
    überfällig, en attente, attente paiement, en attente de paiement, impayé, impayée, non payé, brouillon, pendiente,
    pendiente de pago, en espera, no pagado, impagado, borrador, in sospeso, in attesa, in attesa di pagamento,
    non pagato, bozza, pendente, pagamento pendente, aguardando, não pago, rascunho, in afwachting, wachtend op
    betaling, in de wacht, onbetaald, openstaand, concept, obetald, ubetalt, väntande, afventer, oczekujące,
    nieopłacone, wstrzymane, nezaplaceno, не оплачен, ожидает оплаты, 未払い, 保留中, 未支付, 待付款`,
  failed: `failed, payment failed, failure, declined, denied, rejected, blocked, canceled, cancelled, void, voided,
    disabled, suspended, banned, expired, incomplete expired, abandoned, uncollectible, fraud, fraudulent, trash, deleted, error, test,
    fehlgeschlagen, storniert, abgebrochen, abgelehnt, échoué, échouée, échec, annulé, annulée, refusé, refusée,
    fallido, fallida, cancelado, cancelada, rechazado, anulado, fallito, annullato, annullata, rifiutato, falhou,
    malsucedido, recusado, mislukt, geannuleerd, geweigerd, misslyckad, avbruten, mislykket, annulleret, kansellert,
    nieudane, anulowane, zrušeno, отменён, не удался, 失敗, キャンセル, 失败, 已取消`,
  refunded: `refunded, refund, fully refunded, refund pending, returned, reversed, chargeback, charged back,
    chargebacked, disputed, dispute, dispute lost, revoked, erstattet, rückerstattet, zurückerstattet, zurückgezahlt,
    Rückerstattung, Rückbuchung, zurückgebucht, remboursé, remboursée, contesté, reembolsado, reembolsada, devuelto,
    contracargo, rimborsato, rimborsata, stornato, estornado, terugbetaald, återbetald, refunderet, refundert,
    zwrócone, vráceno, возвращён, возврат, 返金済み, 已退款`,
};

let statuses: Map<string, Status> | undefined;

export function statusOf(text: string): Status | undefined {
  statuses ??= new Map(
    (Object.keys(STATUS_WORDS) as Status[]).flatMap((status) =>
      STATUS_WORDS[status].split(',').map((word): [string, Status] => [plainWord(word), status]),
    ),
  );
  // WooCommerce stores wc-completed.
  return statuses.get(plainWord(text.replace(/^wc-/, '')));
}

export function isYes(text: string): boolean {
  return /^(1|y|yes|x|true|ja|wahr|oui|vrai|s[iíì]|sim|verdadero|vero|waar|tak|да)$/iu.test(text);
}

export function isNo(text: string): boolean {
  return text === '0' || saysNo(text);
}

/** A row of an account statement that moves money and sells nothing. */
export function isMovement(type: string): boolean {
  return /withdrawal|conversion|\bhold\b|payout|deposit to|card deposit|cart item|general authorization|chargeback (reversal|fee)|^(stripe.|partner |dispute )?fee$|abbuchung|umrechnung|bankgutschrift|warenkorbartikel|einbehalt/i.test(
    type,
  );
}

export function isRefund(type: string): boolean {
  return /refund(?!able)|^returns?$|reversal|chargeback|^dispute$|creditnote|ruckzahlung|erstattung|ruckbuchung|^gutschrift$|rembourse|reembols|rimbors|terugbetal/.test(
    plainWord(type),
  );
}
