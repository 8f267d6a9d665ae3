import type { ServiceCode } from '../format/service-codes.js';
import type { CheckOptions, CheckResult } from '../verifier/node/index.js';

/** `AbortSignal`, for a project whose types have one. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Instance } } ? Instance : unknown;

/** As much of `fetch` as the client uses. */
export type Fetch = (
  url: string,
  request: { method: string; headers: Record<string, string>; body: string; redirect: 'error'; signal: Signal },
) => Promise<{ status: number; text(): Promise<string> }>;

export interface ClientOptions extends CheckOptions {
  /** Where the service is. A list is tried in order until a licsign service answers, first the one that last did. */
  url: string | { readonly href: string } | readonly (string | { readonly href: string })[];
  /** For Electron's `net.fetch`, or Node 16. The environment's proxy is then its to use. */
  fetch?: Fetch | undefined;
  /** Allows `http://` beyond loopback, where others can read the activation key. */
  allowHttp?: boolean | undefined;
  /** What the customer and the vendor see this machine listed as. The default is its host name. Cut to 100 characters. */
  machineName?: string | undefined;
  /** Sends a key of another shape to the service, for a vendor whose customers hold keys from another system. */
  otherKeys?: boolean | undefined;
  /** Told the new result when a refresh in the background has changed the status or the terms. */
  onChange?: ((result: ClientResult) => void) | undefined;
}

/**
 * Why the service gave no answer. A machine that is offline usually gets `dns`. `certificate` also comes of a wrong
 * clock. A `redirect` is never followed. `not-the-service` means that something else answered, such as a block page or a
 * gateway whose service is down, or that the path in `url` is wrong.
 */
export type Cause = 'dns' | 'refused' | 'timeout' | 'certificate' | 'proxy' | 'redirect' | 'not-the-service' | 'other';

/** Why there is no license: the service refused, the key has a typo, or no answer came that could be believed. */
export interface Failure {
  valid: false;
  status: ServiceCode | 'mistyped-key' | 'unreachable';
  message: string;
  /** Given with `unreachable`. */
  cause?: Cause;
  license?: undefined;
  daysLeft?: undefined;
  source?: undefined;
}

export type ClientResult = (CheckResult | Failure) & {
  /** The request that failed on the way to this verdict. On a valid result it lets an app warn before its lease ends. */
  failure?: Failure;
  /** The license floats, so the app should call `holdSeat`. */
  floating?: true;
};

export interface ActivateOptions {
  /** The `id` of a seat from `seats`, which is freed for this machine in the same change. */
  replace?: string | undefined;
}

export interface HoldOptions extends ActivateOptions {
  /** Called once, when the lease has run out and could not be renewed, or the service has refused it with a signature. */
  onLost?: ((result: ClientResult) => void) | undefined;
}

/** `release` frees the seat for someone else at once. It never rejects; `onWarning` is told if it fails. */
export type Seat = ClientResult & { release(): Promise<void> };

export interface SeatInUse {
  id: string;
  /** What that machine's app called it. */
  name: string | null;
  /** When it last reached the service, as an ISO 8601 instant. */
  lastSeen: string | null;
}

/** With `failure`, the list is empty. */
export interface SeatList {
  seats: SeatInUse[];
  failure?: Failure;
}

/** The methods reject only for the app's own mistakes. */
export interface LicenseClient {
  /** This machine's verdict. It waits for the service, 5 seconds at most, only to mend a refusal. */
  check(): Promise<ClientResult>;
  activate(key: string, options?: ActivateOptions): Promise<ClientResult>;
  startTrial(details?: { email?: string | undefined }): Promise<ClientResult>;
  /** Asks the service now, and gives the verdict afterwards. */
  refresh(): Promise<ClientResult>;
  /**
   * Frees this machine's seats, and removes their licenses and the one in force. The status is then `deactivated`.
   * A paid license without seats, or one whose freeing could not be verified, is set aside in `license.xml.kept`.
   */
  deactivate(): Promise<ClientResult>;
  /** The seats that this key has taken, the longest unseen first. */
  seats(key: string): Promise<SeatList>;
  /** Takes a floating seat and keeps it until it is released or lost. Nothing is stored. */
  holdSeat(key: string, options?: HoldOptions): Promise<Seat>;
  /** Ends the refreshes in the background. It releases no seat. */
  close(): void;
}
