// The shapes that the portal asks /graphql for. Decimals stay strings, so they stay exact.

type Direction = "UP" | "DOWN";
type Child = Node | string | number | null | undefined | false | Child[];
type Connection<T> = {
  totalCount: number;
  edges: { node: T }[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
};

/** What a view is given. `alive` is aborted when the user leaves. */
interface Route {
  parts: string[];
  query: URLSearchParams;
  alive: AbortSignal;
  /** When it began to load, by `performance.now()`. */
  since: number;
}

interface Me {
  username: string;
  isOperator: boolean;
  hasGreekEntities: boolean;
  hasIrishUnits: boolean;
  hasSecondFactor: boolean;
  pendingNotifications: number;
  memberships: Membership[];
}
interface Membership {
  participant: string;
  username: string;
  email: string;
  role: string;
  isAdministrator: boolean;
}
interface Market {
  now: string;
  isSandbox: boolean;
  sealingPaused: boolean;
  tradingDay: string;
  nextDispatchDay: { day: string; gateClosesAt: string };
}
interface Day {
  day: string;
  periodCount: number;
  periodMinutes: number;
  startsAt: string;
  /** These three are given for an Irish day. */
  zone?: string;
  sides?: Record<Direction, string>;
  currency?: string;
}
/** Each of its periods has a gate, so long before its start. */
interface GatedDay extends Day {
  updateGateMinutes: number;
}
interface TradingDay extends GatedDay {
  gateClosure1: string;
  priceLimits: Limits | null;
}
interface DispatchDay extends GatedDay {
  gateOpensAt: string;
  gateClosesAt: string;
  sealed: boolean;
}
interface Limits {
  minimum: string;
  maximum: string;
}
interface Span {
  fromPeriod: number;
  toPeriod: number;
}
interface Ground {
  code: string;
  article: string;
  message: string;
  place: string;
  rows: string | null;
  direction: Direction | null;
  fromPeriod: number | null;
  toPeriod: number | null;
  step: number | null;
  column: string | null;
}
interface PriceCurve {
  quantities: string[];
  prices: string[];
}
interface Curve extends PriceCurve, Span {
  direction: Direction;
  indivisible: string[];
  origin?: string;
}
interface SentOffer {
  basis: string;
  curves: Curve[];
  details?: Record<string, string>;
}
/** What two offers are compared by: curves in levels, and Irish costs. */
interface Content {
  levels: Curve[];
  details?: Record<string, string>;
}
interface OfferData {
  inc: PriceCurve;
  dec: PriceCurve;
  [detail: string]: any;
}
interface Subject {
  entity: string;
  mode: string;
  day: string;
  kind: string;
}
interface Suggestion {
  changes: Ground[];
  offer: SentOffer;
}
interface Verdict extends Subject {
  status: string;
  grounds: Ground[];
  warnings: Ground[];
  suggestion: Suggestion | null;
  offer: (SentOffer & { levels: Curve[] }) | null;
  offerData: OfferData | null;
  declaration: Declaration | null;
  replaces: Submission | null;
}
interface UnavailableRange extends Span {
  unavailableMw: string;
}
interface Declaration {
  reason: string;
  ranges: UnavailableRange[];
}
interface Submission extends Verdict {
  id: string;
  participant: string | null;
  receivedAt: string;
  submittedBy: string;
  channel: string;
  standing: Submission | null;
  priceRange: Limits | null;
  misfits: Ground[];
  aftermath: { state: string; until: string | null; outlook: string } | null;
  document: (Upload & Reading) | null;
}
interface Reading {
  reading: string[];
  notes: string[];
}
interface Upload {
  id: string;
  name: string;
  size: number;
}
interface EffectiveOffer {
  id: string | null;
  entity: string;
  mode: string;
  day: string;
  product: string;
  participant: string;
  automatic: boolean;
  pricesWithheld: boolean;
  reason: string | null;
  coverage: (Span & { direction: Direction; origin: string })[];
  ranges: Curve[];
  adjustments: Ground[];
  breaches: Ground[];
  submission: Submission | null;
  copiedFrom: Submission | null;
  review: { reviewedBy: string; reviewedAt: string } | null;
}
interface Registration {
  entity: string;
  mode: string;
  participant: string;
  duty: string;
  indivisibleAllowed: boolean;
  characteristics: {
    validFrom: string;
    capacityMw: string;
    technicalMinimumMw: string | null;
    hydro: boolean;
    rampUpMwPerMin: string | null;
    maxContributions: { product: string; direction: Direction; mw: string }[];
  };
}
interface Entity {
  code: string;
  name: string;
  kind: string;
  participant: string;
  mayBeIndivisible: boolean;
  modes: Registration[];
}
interface Position {
  registration: Registration;
  product: string;
  state: string;
  outlook: string;
  effectiveOffer: EffectiveOffer | null;
  lastAttempt: Submission | null;
  balancingOffers: { process: string; coverage: EffectiveOffer["coverage"]; ranges: Curve[] }[];
  unavailable: UnavailableRange[];
}
interface IrishUnit {
  code: string;
  participant: string;
  kind: string;
  currency: string;
  warnings: string[];
  timeline: (Span & { source: string; submissionId: string; data: OfferData })[];
}
interface Valuation {
  source: string | null;
  submissionId: string | null;
  reasons: string[];
  passedOver: string[];
  inc: PriceCurve | null;
  dec: PriceCurve | null;
  mwh: string;
  unpricedMwh: string;
  amount: string;
  quantities: Record<string, string>[];
}
interface Instruction {
  id: string;
  unit: string;
  code: string;
  modelled: boolean;
  tradingDay: string;
  issuedAt: string;
  effectiveAt: string;
  standsUntil: string | null;
  withdrawnAt: string | null;
  withdrawalReason: string;
  gateClosure2: string;
  targetMw: string;
  acceptances: Acceptance[];
}
interface ProfilePoint {
  at: string;
  mw: string;
}
interface Acceptance {
  kind: string;
  opensAt: string;
  closesAt: string;
  path: ProfilePoint[];
  pricing: Valuation;
  settlement: Valuation[];
  unsettled: { reasons: string[]; mwh: string }[];
  actions: Fields[];
}
interface ProfileLine {
  style: string;
  name: string;
  label: string;
  points: ProfilePoint[];
}
/** A row that is only listed. */
type Fields = Record<string, any>;

/** One stretch of a step chart. */
interface Tread {
  from: number;
  to: number;
  price: number;
  label: string;
  faulty?: boolean;
}
interface Series {
  label: string;
  style: string;
  treads: Tread[];
  bars?: boolean;
}
